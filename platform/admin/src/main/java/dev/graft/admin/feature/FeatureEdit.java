package dev.graft.admin.feature;

import static java.util.Objects.requireNonNull;

import dev.graft.admin.fetch.Dependencies;
import dev.graft.admin.fetch.FetchedJar;
import dev.graft.runtime.Proposal;
import dev.graft.runtime.Server;
import dev.graft.store.revision.Draft;
import dev.graft.store.revision.Fault;
import dev.graft.store.revision.Feature;
import dev.graft.store.revision.InputFile;
import dev.graft.store.revision.Placement;
import dev.graft.store.revision.Plugin;
import dev.graft.store.revision.Rejection;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Features that come and go, with their bundles and defaults, as one edit. */
public final class FeatureEdit implements Proposal.Edit {
    // Karaf's levels for a bundle that names none, and for the framework. Features files count on both.
    private static final int USUAL_LEVEL = 80;
    private static final int FRAMEWORK_LEVEL = 100;

    private final Server server;
    private final Map<String, Feature> before;
    private final Set<String> leaving;
    private final Map<Feature, String> features;
    private final List<Part> bundles;
    private final List<FeatureFiles.Configs> configs;

    /** A bundle, with the feature that it comes for. */
    record Part(String feature, Definition.BundleEntry entry, FetchedJar jar) {}

    /**
     * @param leaving the names of those that go, or come anew
     * @param features all that there are afterwards, each with the text of its file
     */
    FeatureEdit(
            Server server,
            Map<String, Feature> before,
            Set<String> leaving,
            Map<Feature, String> features,
            List<Part> bundles,
            List<FeatureFiles.Configs> configs) {
        this.server = server;
        this.before = before;
        this.leaving = leaving;
        this.features = features;
        this.bundles = bundles;
        this.configs = configs;
    }

    /** Writes the files that are no settings, unless they are there, and returns them. No revision holds them. */
    public List<Path> placeFiles() throws IOException {
        List<Path> placed = new ArrayList<>();
        for (FeatureFiles.Configs config : configs) {
            for (Map.Entry<Path, Path> file : config.others().entrySet()) {
                if (Files.notExists(file.getKey())) {
                    server.storage().createFolders(requireNonNull(file.getKey().getParent()));
                    server.storage().place(file.getKey(), out -> Files.copy(file.getValue(), out));
                    placed.add(file.getKey());
                }
            }
        }
        return placed;
    }

    @Override
    public void apply(Draft draft) throws IOException {
        if (!draft.content().features().equals(before)) {
            throw new Rejection(Fault.of("another change of features came first; try again"));
        }
        leaving.forEach(draft::removeFeature);
        features.keySet().forEach(draft::put);
        for (String file : Set.copyOf(features.values())) {
            draft.blobs().put(file);
        }
        for (Part part : bundles) {
            add(part, draft);
        }
        for (InputFile defaults :
                configs.stream().flatMap(config -> config.settings().stream()).toList()) {
            defaults.store(draft);
            draft.put(requireNonNull(defaults.source()));
        }
        Dependencies.collect(draft, server);
    }

    private void add(Part part, Draft draft) throws IOException {
        Plugin wanted = part.jar().plugin();
        Plugin present = draft.content().plugins().get(wanted.id());
        // What the operator or another feature has installed gives way only to a newer version.
        boolean stays = present != null
                && present.version().compareTo(wanted.version()) >= 0
                && !Set.of().equals(draft.content().broughtBy().get(wanted.id()));
        if (!stays) {
            part.jar().input().store(draft);
        }
        draft.bring(stays ? requireNonNull(present) : wanted, Feature.user(part.feature()));
        draft.retry(wanted.id());
        // The feature's earlier version has had this library, and its users move as in an upgrade.
        List.copyOf(draft.content().plugins().values()).stream()
                .filter(old -> old.name().equals(wanted.name())
                        && old.version().getMajor() == wanted.version().getMajor()
                        && Set.of().equals(draft.content().broughtBy().get(old.id()))
                        && bundles.stream()
                                .noneMatch(other -> other.jar().plugin().id().equals(old.id())))
                .forEach(old -> draft.replace(
                        old.id(), requireNonNull(draft.content().plugins().get(wanted.id()))));
        if (present == null && !part.entry().start()) {
            draft.stop(wanted.id());
        }
        int level = part.entry().startLevel();
        if (!stays && level > 0) {
            draft.level(wanted.id(), level);
            draft.level(Placement.INITIAL, USUAL_LEVEL);
            draft.level(
                    Placement.FRAMEWORK,
                    Math.max(
                            Math.max(FRAMEWORK_LEVEL, level),
                            Placement.level(draft.placements(), Placement.FRAMEWORK)));
        }
    }
}
