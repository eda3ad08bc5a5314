package dev.graft.admin.feature;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import dev.graft.admin.fetch.FetchedJar;
import dev.graft.admin.fetch.Fetcher;
import dev.graft.admin.fetch.Needs;
import dev.graft.api.CommandException;
import dev.graft.runtime.CallFailure;
import dev.graft.runtime.Server;
import dev.graft.runtime.VerbCall;
import dev.graft.store.revision.Feature;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleException;
import org.osgi.framework.Constants;

/** Works out which features and bundles there are after some are installed or removed, and fetches the new ones. */
public final class FeaturePlanner implements Selection.Lookup {
    private final Server server;
    private final FeatureCatalog catalog;
    private final FeatureFiles files;
    private final Map<String, Definition.Reference> asked = new LinkedHashMap<>();
    private final Set<String> named = new HashSet<>();
    private final Set<String> neededOptionals = new HashSet<>();

    public FeaturePlanner(Server server, Fetcher fetcher, VerbCall call, Optional<String> from) throws IOException {
        this.server = server;
        this.catalog = new FeatureCatalog(server, fetcher, call, from);
        this.files = new FeatureFiles(server, fetcher, call);
    }

    private void keepAsked() {
        catalog.records().values().stream()
                .filter(Feature::asked)
                .forEach(one -> asked.putIfAbsent(one.name(), Definition.Reference.of(one.name())));
    }

    public FeatureEdit install(List<String> names) throws IOException {
        names.stream().map(Definition.Reference::of).forEach(wanted -> asked.put(wanted.name(), wanted));
        named.addAll(asked.keySet());
        keepAsked();
        return plan();
    }

    public FeatureEdit remove(List<String> given) throws IOException {
        keepAsked();
        List<String> names =
                given.stream().map(text -> Definition.Reference.of(text).name()).toList();
        for (String name : names) {
            if (catalog.installed(name).isEmpty()) {
                throw CallFailure.unknown(
                        "installed feature", name, catalog.records().keySet());
            }
            asked.remove(name);
        }
        Selection rest = new Selection(asked.values(), this);
        for (String name : names) {
            String users = rest.chosen().keySet().stream()
                    .filter(user -> rest.partsOf(user).contains(name))
                    .collect(joining(", "));
            if (!users.isEmpty()) {
                throw new CommandException("the feature %s is needed by %s; remove that too"
                        .formatted(name, users.replaceAll("#\\d+", "")));
            }
        }
        return plan();
    }

    @Override
    public Definition find(Definition.Reference wanted, @Nullable Definition user) {
        return catalog.installed(wanted.name())
                .filter(present -> !named.contains(wanted.name()) && Selection.admits(wanted, present))
                .or(() -> catalog.find(wanted))
                .orElseThrow(() -> user == null
                        ? CallFailure.unknown("feature", wanted.toString(), catalog.names())
                        : new CommandException(("the feature %s needs the feature %s, which none of its files defines;"
                                        + " if that is a part of Karaf itself, only Karaf can provide it")
                                .formatted(user.name(), wanted)));
    }

    @Override
    public boolean wants(Definition user, String optional) {
        Feature known = catalog.records().get(user.name());
        return neededOptionals.contains(optional)
                || (known != null
                        ? known.parts().contains(optional)
                        : user.requires()
                                && !optional.equals(Definition.FORMER_JDK.name())
                                && catalog.find(Definition.Reference.of(optional))
                                        .isPresent());
    }

    @Override
    public boolean holds(String condition) {
        if (!condition.startsWith("req:")) {
            return catalog.builtIn(Definition.Reference.of(condition).name()).isPresent();
        }
        try {
            return server
                    .parse(Map.of(Constants.REQUIRE_CAPABILITY, condition.substring("req:".length())))
                    .getRequirements(null)
                    .stream()
                    .allMatch(new Needs(server, id -> true)::isMet);
        } catch (BundleException | IllegalArgumentException e) {
            throw new CommandException("the condition " + condition + " is no requirement: " + e.getMessage());
        }
    }

    private FeatureEdit plan() throws IOException {
        Selection selection = new Selection(asked.values(), this);
        List<Definition> coming =
                selection.chosen().values().stream().filter(this::isNew).toList();
        Set<String> leaving = new HashSet<>(catalog.records().keySet());
        leaving.removeIf(name -> selection.chosen().containsKey(name)
                && !coming.contains(selection.chosen().get(name)));
        Set<String> leavers = leaving.stream().map(Feature::user).collect(toSet());
        Map<String, Set<String>> broughtBy = server.live().revision().content().broughtBy();
        Needs needs = new Needs(server, id -> !broughtBy.containsKey(id) || !leavers.containsAll(broughtBy.get(id)));

        List<FeatureEdit.Part> bundles = bundles(coming);
        bundles.stream().filter(part -> !part.entry().optional()).forEach(part -> needs.take(part.jar()));
        List<FetchedJar> needed = needs.takeNeeded(bundles.stream()
                .filter(part -> part.entry().optional())
                .map(FeatureEdit.Part::jar)
                .toList());
        bundles.removeIf(part -> part.entry().optional() && !needed.contains(part.jar()));
        if (findsNeededOptional(coming, selection, needs.gaps())) {
            return plan();
        }
        refuseKarafs(coming, bundles, needs.gaps());

        List<FeatureFiles.Configs> configs = new ArrayList<>();
        for (Definition feature : coming) {
            configs.add(files.configs(feature));
        }
        Map<Feature, String> features = new LinkedHashMap<>();
        selection
                .chosen()
                .forEach((name, one) -> features.put(
                        new Feature(
                                name,
                                one.version(),
                                one.file().sha(),
                                one.file().base(),
                                asked.containsKey(name),
                                selection.partsOf(name)),
                        one.file().text()));
        return new FeatureEdit(server, catalog.records(), leaving, features, bundles, configs);
    }

    /** One that is named is fetched again, so that a rebuilt snapshot or a removed bundle comes in. */
    private boolean isNew(Definition feature) {
        Feature known = catalog.records().get(feature.name());
        return known == null
                || named.contains(feature.name())
                || !known.version().equals(feature.version())
                || !known.file().equals(feature.file().sha());
    }

    private List<FeatureEdit.Part> bundles(Collection<Definition> features) throws IOException {
        List<FeatureEdit.Part> parts = new ArrayList<>();
        for (Definition feature : features) {
            for (Definition.BundleEntry entry : feature.bundles()) {
                FetchedJar jar = files.jar(feature, entry);
                if (!Needs.isBuiltIn(jar, server)) {
                    parts.add(new FeatureEdit.Part(feature.name(), entry, jar));
                }
            }
        }
        return parts;
    }

    private boolean findsNeededOptional(List<Definition> coming, Selection selection, List<Needs.Gap> gaps)
            throws IOException {
        for (Definition.Reference optional : coming.stream()
                .flatMap(one -> one.references().stream())
                .filter(one -> gaps.stream()
                        .anyMatch(gap ->
                                !one.equals(Definition.FORMER_JDK) || gap.name().startsWith("javax.")))
                .toList()) {
            if (!selection.chosen().containsKey(optional.name())
                    && catalog.find(optional).isPresent()
                    && bundles(new Selection(List.of(optional), this).chosen().values()).stream()
                            .anyMatch(part ->
                                    gaps.stream().anyMatch(gap -> part.jar().meets(gap.need())))
                    && neededOptionals.add(optional.name())) {
                return true;
            }
        }
        return false;
    }

    private static void refuseKarafs(List<Definition> coming, List<FeatureEdit.Part> bundles, List<Needs.Gap> gaps) {
        Stream<String> libraries = coming.stream()
                .flatMap(one -> one.libraries().stream()
                        .map(library ->
                                "the feature %s puts %s on Karaf's own class path".formatted(one.name(), library)));
        Stream<String> packages = bundles.stream()
                .flatMap(part -> gaps.stream()
                        .filter(gap ->
                                gap.jar().equals(part.jar()) && gap.name().contains("org.apache.karaf."))
                        .limit(1)
                        .map(gap -> "%s of the feature %s needs %s".formatted(gap.jar(), part.feature(), gap)));
        String causes = Stream.concat(libraries, packages).distinct().collect(joining("\n"));
        if (!causes.isEmpty()) {
            throw new CommandException("nothing was installed, since only Karaf can provide this:\n"
                    + causes.indent(2).stripTrailing());
        }
    }
}
