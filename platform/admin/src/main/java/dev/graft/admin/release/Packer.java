package dev.graft.admin.release;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import dev.graft.admin.feature.FeatureCatalog;
import dev.graft.runtime.Server;
import dev.graft.runtime.ServerSettings;
import dev.graft.settings.layers.Assignment;
import dev.graft.settings.layers.Slot;
import dev.graft.settings.layers.Source;
import dev.graft.settings.tree.Masking;
import dev.graft.settings.tree.Origin;
import dev.graft.settings.tree.Setting;
import dev.graft.store.disk.Blobs;
import dev.graft.store.revision.Content;
import dev.graft.store.revision.Feature;
import dev.graft.store.revision.FleetShare;
import dev.graft.store.revision.Placement;
import dev.graft.store.revision.Plugin;
import dev.graft.store.revision.Revision;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.regex.MatchResult;

/** Makes a release of a revision, by taking out what is this server's own and what ties it to this machine. */
final class Packer {
    private final Server server;
    private final Revision revision;
    private final Content content;
    private final Blobs blobs;
    private final Scratch scratch;
    private final Relocation relocation;
    private final SecretWarnings secrets;
    private final DataFiles data;
    private final Map<String, Release.Item> files = new TreeMap<>();
    private final Set<String> secretKeys = new TreeSet<>();

    Packer(Server server, Revision revision, boolean standalone, Scratch scratch, Consumer<String> warn)
            throws IOException {
        this.server = server;
        this.revision = revision;
        this.content = revision.content().withoutWrites();
        this.blobs = server.journal().blobs();
        this.scratch = scratch;
        this.relocation = new Relocation(server.home());
        this.secrets = new SecretWarnings(server.secrets(), relocation, standalone, warn);
        this.data = new DataFiles(server, standalone, warn);
        if (standalone) {
            files.putAll(Standalone.files(server.home(), scratch));
        }
    }

    Release pack() throws IOException {
        excludeSecretFiles();
        Map<String, Plugin> plugins = new TreeMap<>(content.plugins());
        plugins.remove(FleetShare.PLUGIN);
        for (Plugin plugin : plugins.values()) {
            addBlob(Layout.name(plugin), plugin.sha());
        }
        for (Feature feature : content.features().values()) {
            addFeature(feature);
        }
        Content portable = new Content(
                plugins,
                content.stopped(),
                sources(),
                assignments(),
                content.broughtBy(),
                content.together().stream()
                        .map(ids -> among(ids, plugins))
                        .filter(ids -> ids.size() > 1)
                        .collect(toSet()),
                content.features(),
                FleetShare.NONE);
        Map<String, Set<String>> wires = new TreeMap<>();
        revision.wires().forEach((id, providers) -> wires.put(id, among(providers, plugins)));
        files.putAll(data.files());
        return new Release(portable, placements(plugins.keySet()), wires, secretKeys, files);
    }

    private static Set<String> among(Set<String> ids, Map<String, Plugin> plugins) {
        return ids.stream().filter(plugins::containsKey).collect(toSet());
    }

    private void excludeSecretFiles() throws IOException {
        for (Source source : content.sources().values()) {
            for (Setting setting : read(source).keys().values()) {
                data.excludeSecretsOf(source.slot().pid(), setting);
            }
        }
        for (Map.Entry<String, List<Assignment>> pid : content.assignments().entrySet()) {
            for (Assignment set : pid.getValue()) {
                data.excludeSecretsOf(pid.getKey(), setting(set, set.texts().get(0)));
            }
        }
    }

    private void addBlob(String name, String sha) throws IOException {
        files.put(name, new Release.Item(blobs.file(sha), sha));
    }

    private void addFeature(Feature feature) throws IOException {
        addBlob(Layout.name(feature), feature.file());
        for (String path : FeatureCatalog.files(feature, blobs)) {
            String name = Layout.FEATURE_FILES + path;
            Optional<Path> file = relocation.place(name).filter(Files::isRegularFile);
            if (file.isPresent()) {
                files.put(name, Release.Item.of(file.get()));
            }
        }
    }

    private Map<String, Placement> placements(Set<String> ids) {
        Map<String, Placement> known = revision.placements();
        Map<String, Placement> placements = new LinkedHashMap<>();
        Consumer<String> add =
                id -> placements.put(id, Placement.NONE.atLevel(Math.max(1, Placement.level(known, id))));
        inOrder(ids, known).forEach(add);
        // A server keeps the framework's levels after the features that raised them have gone.
        if (placements.values().stream().anyMatch(placement -> placement.startLevel() > 1)) {
            List.of(Placement.FRAMEWORK, Placement.INITIAL).forEach(add);
        }
        return placements;
    }

    /** Returns plugins in the order in which they were first installed. */
    static List<String> inOrder(Set<String> ids, Map<String, Placement> placements) {
        return ids.stream()
                .sorted(Comparator.comparingLong((String id) ->
                                placements.getOrDefault(id, Placement.NONE).order())
                        .thenComparing(Comparator.naturalOrder()))
                .toList();
    }

    /** Of two features' defaults for one PID the later counts, so those keep their order. */
    private Map<Slot, Source> sources() throws IOException {
        Map<Slot, Source> sources = new LinkedHashMap<>();
        for (Source source : content.sources().values().stream()
                .filter(one -> !OwnKeys.isOwn(one.slot()))
                .sorted(Comparator.comparing((Source one) -> one.slot().pid())
                        .thenComparing(one -> one.slot().feature().isEmpty() ? Layout.name(one) : ""))
                .toList()) {
            SettingsFile file = portable(source);
            if (OwnKeys.isMixed(source.slot())) {
                file = file.asIni(OwnKeys.ini(OwnKeys.values(ServerSettings.PID, file.keys(), false)));
            }
            if (!OwnKeys.isMixed(source.slot()) || !file.text().isEmpty()) {
                sources.put(source.slot(), file.source());
                files.put(Layout.name(file.source()), scratch.holding(file.bytes()));
            }
        }
        return sources;
    }

    private SettingsFile portable(Source source) throws IOException {
        AtomicReference<SettingsFile> file = new AtomicReference<>(relocation.toRelease(read(source)));
        for (Setting setting : requireNonNull(file.get()).keys().values()) {
            take(source.slot().pid(), setting, relocation.folder(source), (path, other) -> {
                Optional<SettingsFile> edited = requireNonNull(file.get()).replacing(setting.key(), path, other);
                edited.ifPresent(file::set);
                return edited.isPresent();
            });
        }
        return requireNonNull(file.get());
    }

    private Map<String, List<Assignment>> assignments() throws IOException {
        Path config = server.home().config();
        Map<String, List<Assignment>> assignments = new TreeMap<>();
        for (Map.Entry<String, List<Assignment>> pid : content.assignments().entrySet()) {
            for (Assignment set : pid.getValue()) {
                if (!OwnKeys.isOwn(pid.getKey(), set.key())) {
                    StringBuilder text =
                            new StringBuilder(relocation.toRelease(set.texts().get(0), config));
                    take(pid.getKey(), setting(set, text.toString()), config, (path, other) -> {
                        Optional<MatchResult> found = SettingsFile.asWord(path)
                                .matcher(text)
                                .results()
                                .findFirst();
                        found.ifPresent(word -> text.replace(word.start(), word.end(), other));
                        return found.isPresent();
                    });
                    assignments
                            .computeIfAbsent(pid.getKey(), absent -> new ArrayList<>())
                            .add(new Assignment(set.key(), List.of(text.toString()), Assignment.TEXT, ""));
                }
            }
        }
        return assignments;
    }

    private void take(String pid, Setting setting, Path folder, DataFiles.Rewrite rewrite) throws IOException {
        if (!OwnKeys.isOwn(pid, setting.key())) {
            if (Masking.isSecret(revision.secretKeys(), pid, setting.key()) && !Masking.namedSecret(setting.key())) {
                secretKeys.add(pid + "/" + setting.key());
            }
            secrets.check(pid, setting, folder);
            data.take(pid, setting, folder, rewrite);
        }
    }

    private SettingsFile read(Source source) throws IOException {
        return new SettingsFile(source, blobs.read(source), server.home().config());
    }

    private static Setting setting(Assignment set, String text) {
        Origin origin = new Origin("config set", 0, Path.of(set.directory()));
        return new Setting(set.key(), List.of(text), false, origin, false, List.of());
    }
}
