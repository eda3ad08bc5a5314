package dev.graft.settings.layers;

import dev.graft.settings.tree.Document;
import dev.graft.settings.tree.Keys;
import dev.graft.settings.tree.Node.Entry;
import dev.graft.settings.tree.Node.Mapping;
import dev.graft.settings.tree.Origin;
import dev.graft.settings.tree.Problem;
import dev.graft.settings.tree.Setting;
import dev.graft.settings.tree.SettingsException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The settings of all PIDs: an immutable value, from which the next is made at the cost of what differs. */
public final class Settings {
    static final int MOST_REPORTED = 100;

    private final Path config;
    private final List<String> profiles;
    private final Links links;
    private final Map<Source, Document> documents = new HashMap<>();
    private final Map<Source, List<Problem>> unreadable = new HashMap<>();
    private final Map<String, List<Source>> sources = new HashMap<>();
    private final Map<String, List<Assignment>> assignments;
    private final Map<String, Effective> effective = new HashMap<>();
    private final Set<String> changed = new HashSet<>();

    /**
     * Makes settings with no sources.
     *
     * @param profiles the active ones, lowest first
     */
    public Settings(Path config, List<String> profiles) {
        this(config, profiles, Links.NONE, Map.of());
    }

    private Settings(Path config, List<String> profiles, Links links, Map<String, List<Assignment>> assignments) {
        this.links = links;
        this.config = config;
        this.profiles = profiles;
        this.assignments = assignments;
    }

    /** Returns the links through which {@code ${file:}} is read. */
    public Links links() {
        return links;
    }

    /** Returns the same settings, of which those that are worked out from now on read files through other links. */
    public Settings through(Links other) {
        Settings same = new Settings(config, profiles, other, assignments);
        same.documents.putAll(documents);
        same.unreadable.putAll(unreadable);
        same.sources.putAll(sources);
        same.effective.putAll(effective);
        return same;
    }

    /** Gives the content of a source. */
    @FunctionalInterface
    public interface Contents {
        byte[] read(Source source) throws IOException;
    }

    /**
     * Returns the settings that these sources and assignments make. What is wrong with a PID is in its problems.
     *
     * @param stale PIDs to work out again in any case, since a file that they refer to has changed
     */
    public Settings next(
            Collection<Source> all, Map<String, List<Assignment>> assigned, Set<String> stale, Contents contents) {
        Settings next = new Settings(config, profiles, links, assigned);
        all.forEach(source -> next.add(source, this, contents));
        next.changed.addAll(stale);
        for (Settings side : List.of(this, next)) {
            for (Set<String> pids : List.of(side.sources.keySet(), side.assignments.keySet())) {
                for (String pid : pids) {
                    if (!Objects.equals(sources.get(pid), next.sources.get(pid))
                            || !Objects.equals(assignments.get(pid), assigned.get(pid))) {
                        next.changed.add(pid);
                    }
                }
            }
        }
        // A stored text that could not be read may have been mended since.
        unreadable.keySet().stream()
                .filter(next.documents::containsKey)
                .forEach(source -> next.changed.addAll(source.pids()));
        // A PID notes every PID on the way to a value, so one pass finds all that follow a changed one.
        next.changed.addAll(effective.keySet().stream()
                .filter(pid -> !Collections.disjoint(next.changed, of(pid).refers()))
                .toList());
        next.effective.putAll(effective);
        for (String pid : next.changed) {
            next.effective.remove(pid);
            if (next.sources.containsKey(pid) || assigned.containsKey(pid)) {
                next.effective.put(pid, next.evaluateCorrected(pid));
            }
        }
        return next;
    }

    private void add(Source source, Settings earlier, Contents contents) {
        source.pids()
                .forEach(pid -> sources.computeIfAbsent(pid, absent -> new ArrayList<>(1))
                        .add(source));
        try {
            Document known = earlier.documents.get(source);
            documents.put(source, known != null ? known : source.parse(contents.read(source), config));
        } catch (SettingsException e) {
            unreadable.put(source, e.problems());
        } catch (IOException e) {
            unreadable.put(source, List.of(new Problem(source.origin(config), "cannot be read: " + e.getMessage())));
        }
    }

    /** Returns the PIDs that may differ from the settings that these were made from. */
    public Set<String> changed() {
        return Collections.unmodifiableSet(changed);
    }

    public Set<String> pids() {
        return Collections.unmodifiableSet(effective.keySet());
    }

    public Effective of(String pid) {
        return effective.getOrDefault(pid, Effective.NONE);
    }

    public List<Assignment> assignments(String pid) {
        return assignments.getOrDefault(pid, List.of());
    }

    /** Returns a PID's files, those of profiles that are not active included. */
    public List<Source> sources(String pid) {
        return sources.getOrDefault(pid, List.of());
    }

    public List<String> activeProfiles() {
        return profiles;
    }

    /** Returns the profiles that have a file, or a document in one, for any PID. */
    public SortedSet<String> knownProfiles() {
        return profilesIn(documents.keySet());
    }

    /** Returns those that have one for a PID. */
    public SortedSet<String> knownProfiles(String pid) {
        return profilesIn(sources(pid));
    }

    private SortedSet<String> profilesIn(Collection<Source> some) {
        return some.stream()
                .flatMap(source -> Stream.ofNullable(documents.get(source))
                        .flatMap(document ->
                                Stream.concat(Stream.of(source.slot().profile()), document.profiles())))
                .filter(profile -> !profile.isEmpty())
                .collect(Collectors.toCollection(TreeSet::new));
    }

    /** Returns the profiles by which documents count. Spring's {@code default} stands for none, and the first is the system's. */
    public Set<String> activeWith(List<String> more) {
        Set<String> active = new HashSet<>(profiles);
        active.addAll(more);
        if (profiles.size() <= 1 && more.isEmpty()) {
            active.add("default");
        }
        return active;
    }

    /**
     * Returns the layers that profiles add for one call. They expand now, so a profile that is not active may refer
     * to what this machine lacks.
     *
     * @throws SettingsException if there is no such profile, or a reference cannot be followed
     */
    public List<Mapping> profiles(String pid, List<String> wanted) {
        if (wanted.isEmpty()) {
            return List.of();
        }
        for (String profile : wanted) {
            if (!knownProfiles(pid).contains(profile) && !knownProfiles().contains(profile)) {
                throw new SettingsException(
                        new Origin("--profile", 0, config),
                        "unknown profile \"" + profile + "\"" + Keys.hint(profile, knownProfiles()));
            }
        }
        Expansion expansion = new Expansion(links, other -> concat(unexpanded(other), added(other, wanted)));
        List<Mapping> layers =
                added(pid, wanted).stream().map(expansion::expand).toList();
        if (!expansion.problems.isEmpty()) {
            throw new SettingsException(expansion.problems);
        }
        return layers;
    }

    /** Returns the documents that begin to count with more profiles, and then those profiles' files. */
    private List<Mapping> added(String pid, List<String> wanted) {
        Set<String> active = activeWith(wanted);
        List<Mapping> before = files(pid, withBase(), activeWith(List.of()));
        List<Mapping> layers = files(pid, withBase(), active);
        for (Mapping gone :
                before.stream().filter(layer -> !layers.contains(layer)).toList()) {
            if (!gone.entries().isEmpty()) {
                throw new SettingsException(
                        gone.entries().get(0).origin(),
                        "--profile would switch this document off, which only graft serve --profile can");
            }
        }
        layers.removeAll(before);
        wanted.forEach(profile -> layers.addAll(files(pid, List.of(profile), active)));
        return layers;
    }

    private List<String> withBase() {
        return Stream.concat(Stream.of(""), profiles.stream()).toList();
    }

    /** Says where the files that 1.0.0 has stored mean something else now. If they are at fault only now, they mean what they did. */
    private Effective evaluateCorrected(String pid) {
        Effective now = evaluate(pid);
        if (sources(pid).stream()
                .flatMap(source -> Stream.ofNullable(documents.get(source)))
                .allMatch(document -> document.former().isEmpty())) {
            return now;
        }
        Settings formerly = through(links);
        formerly.documents.replaceAll((source, document) -> document.former().orElse(document));
        Effective old = formerly.evaluate(pid);
        if (!now.problems().isEmpty() && old.problems().isEmpty()) {
            return old.warnedOf(now.problems().stream().map(Source::keptFrom));
        }
        return now.warnedOf(Stream.concat(
                        now.flat().values().stream(),
                        old.flat().values().stream().filter(one -> !now.flat().containsKey(one.key())))
                .filter(one -> !Optional.ofNullable(now.flat().get(one.key()))
                        .flatMap(mine ->
                                Optional.ofNullable(old.flat().get(one.key())).filter(mine::isLike))
                        .isPresent())
                .map(one -> new Problem(
                        one.origin(),
                        "\"" + one.key()
                                + "\" is not what 1.0.0 made of this file, which is now read as its format says")));
    }

    private Effective evaluate(String pid) {
        List<Problem> problems = new ArrayList<>();
        List<Problem> warnings = new ArrayList<>();
        Map<List<Object>, Source> filled = new HashMap<>();
        for (Source source : sources(pid)) {
            problems.addAll(unreadable.getOrDefault(source, List.of()));
            Document document = documents.get(source);
            warnings.addAll(document == null ? List.of() : document.warnings());
            Source other = filled.put(
                    List.of(
                            source.slot().profile(),
                            source.slot().key(),
                            source.slot().fleet(),
                            source.slot().feature()),
                    source);
            if (other != null) {
                problems.add(new Problem(
                        source.origin(config),
                        twoFiles(pid, other.origin(config).source())));
            }
        }
        // If a bundle's write moved the values that refer to it within its PID, it would not be read back as written.
        Expansion expansion = new Expansion(
                links, other -> other.equals(pid) ? concat(written(pid), supplied(pid)) : unexpanded(other));
        List<Mapping> supplied = supplied(pid).stream().map(expansion::expand).toList();
        problems.addAll(expansion.problems);
        warnings.addAll(expansion.warnings);
        Map<String, Setting> flat = Flat.of(supplied, problems, warnings);
        List<Mapping> written = written(pid).stream().map(expansion::expand).toList();
        List<Mapping> layers = isDeleted(pid) ? List.of() : concat(supplied, written);
        return new Effective(
                layers,
                written.isEmpty() ? flat : Flat.of(layers, new ArrayList<>(), new ArrayList<>()),
                supplied.isEmpty() ? Optional.empty() : Optional.of(flat),
                problems.stream().distinct().limit(MOST_REPORTED).toList(),
                warnings.stream().distinct().limit(MOST_REPORTED).toList(),
                expansion.pids,
                expansion.files);
    }

    /** Returns the words for a file that fills the same slot as another. */
    public static String twoFiles(String pid, String other) {
        return "the settings of " + pid + " are also in " + other + "; keep one of the two files";
    }

    private List<Mapping> unexpanded(String pid) {
        return isDeleted(pid) ? List.of() : concat(supplied(pid), written(pid));
    }

    private static List<Mapping> concat(List<Mapping> lower, List<Mapping> upper) {
        return upper.isEmpty()
                ? lower
                : Stream.concat(lower.stream(), upper.stream()).toList();
    }

    /** Returns the operators' layers: the features' defaults, the files, and above them what was set. */
    private List<Mapping> supplied(String pid) {
        List<Mapping> files = files(pid, withBase(), activeWith(List.of()));
        List<Mapping> defaults = sources(pid).stream()
                .filter(source -> !source.slot().feature().isEmpty())
                .flatMap(source -> Stream.ofNullable(documents.get(source)))
                .flatMap(document -> document.layers(activeWith(List.of())).stream())
                .toList();
        return concat(
                concat(defaults, files),
                layer(assignments(pid).stream().filter(set -> !set.isWritten()).toList()));
    }

    /** Returns the layer of what bundles wrote. A key that gave way to another spelling of it is not cleared. */
    private List<Mapping> written(String pid) {
        List<Assignment> all =
                assignments(pid).stream().filter(Assignment::isWritten).toList();
        return layer(all.stream()
                .filter(one -> !one.isRemoval()
                        || all.stream().noneMatch(other -> !other.isRemoval() && other.sets(one.key())))
                .toList());
    }

    private boolean isDeleted(String pid) {
        return assignments(pid).stream().anyMatch(one -> one.key().equals(Assignment.WHOLE) && one.isRemoval());
    }

    private static List<Mapping> layer(List<Assignment> assigned) {
        List<Entry> entries = assigned.stream().map(Assignment::entry).toList();
        return entries.isEmpty()
                ? List.of()
                : List.of(new Mapping(
                        entries.stream()
                                .filter(entry -> !entry.key().equals(Assignment.WHOLE))
                                .toList(),
                        entries.get(entries.size() - 1).origin()));
    }

    /** Returns the server's own layers for the profiles, and above them the fleet's. */
    private List<Mapping> files(String pid, List<String> wanted, Set<String> active) {
        List<Mapping> layers = new ArrayList<>();
        wanted.forEach(profile -> layers.addAll(files(pid, profile, false, active)));
        wanted.forEach(profile -> layers.addAll(files(pid, profile, true, active)));
        return layers;
    }

    /** Returns a profile's settings file, and then its key files as one layer. */
    private List<Mapping> files(String pid, String profile, boolean fleet, Set<String> active) {
        List<Mapping> layers = new ArrayList<>();
        List<Entry> keys = new ArrayList<>();
        for (Source source : sources(pid)) {
            Document document = documents.get(source);
            if (document == null
                    || !source.slot().profile().equals(profile)
                    || source.slot().fleet() != fleet
                    || !source.slot().feature().isEmpty()) {
                continue;
            }
            if (source.slot().key().isEmpty()) {
                layers.addAll(document.layers(active));
            } else {
                keys.addAll(document.root().entries());
            }
        }
        if (!keys.isEmpty()) {
            layers.add(new Mapping(keys, keys.get(0).origin()));
        }
        return layers;
    }
}
