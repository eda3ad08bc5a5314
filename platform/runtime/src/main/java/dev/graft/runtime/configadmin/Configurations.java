package dev.graft.runtime.configadmin;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toSet;

import dev.graft.settings.layers.Effective;
import dev.graft.settings.tree.Setting;
import dev.graft.store.journal.ConfigurationLog;
import dev.graft.store.journal.StoredConfiguration;
import dev.graft.store.journal.StoredConfiguration.Attributes;
import dev.graft.store.revision.Write;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Who has said what of each configuration: the operators' settings as they are published, the bundles' writes above
 * them, and what a rejection of the change under way must take back. Configurations go by Graft's names for them.
 */
public final class Configurations {
    private static final int MOST_UNRECORDED = 100;

    private final ConfigurationLog log;
    private final boolean storesUnasked;
    private final Map<String, Optional<Map<String, Setting>>> supplied = new HashMap<>();
    private final Map<String, Optional<Map<String, Setting>>> suppliedBeforeChange = new HashMap<>();
    private final Map<String, Tentative> tentative = new HashMap<>();

    private final Map<String, Deque<List<Write>>> unrecorded = new LinkedHashMap<>();
    // Those of which nothing is stored any more, while Config Admin may still have them under a generated PID.
    private final Map<String, StoredConfiguration> takenBack = new ConcurrentHashMap<>();
    private final Set<String> awaitingCheck = ConcurrentHashMap.newKeySet();
    private Set<Long> beaten = Set.of();
    private long lastStamp;
    private volatile Listener listener = new Listener() {};

    /**
     * A bundle that changes a configuration. A staged one's changes are taken back if it is rejected.
     *
     * @param defaults what it gives, if that is to lie below all other values
     */
    record Writer(String name, boolean staged, @Nullable Map<String, Object> defaults) {
        static final Writer UNKNOWN = new Writer("", false, null);
    }

    /**
     * What to put in place of some writes if the change is rejected.
     *
     * @param original the configuration before them, whose attributes come back too
     */
    private record Tentative(List<Write> from, List<Write> to, StoredConfiguration original) {}

    /** The pipeline, as a bundle's write meets it. Its methods must not wait. */
    public interface Listener {
        /** Tells whether Graft's own services read a PID, so that a write to it may be refused. */
        default boolean isChecked(String name) {
            return false;
        }

        /** Tells whether a write must wait for its check before any receiver is told. */
        default boolean mayHoldBack() {
            return true;
        }

        /** Hears of a write, before Config Admin tells anyone. */
        default void written(String name, List<Write> writes, boolean staged) {}
    }

    /** @param storesUnasked whether change counts are stored though no bundle has written */
    public Configurations(ConfigurationLog log, boolean storesUnasked) {
        this.log = log;
        this.storesUnasked = storesUnasked;
        for (StoredConfiguration one : log.all()) {
            one.writes().forEach(write -> lastStamp = Math.max(lastStamp, write.stamp()));
            if (one.accepted().isPresent()) {
                unrecorded.put(one.name(), new ArrayDeque<>(List.of(one.writes())));
            }
        }
    }

    public void listen(Listener pipeline) {
        listener = pipeline;
    }

    public ConfigurationLog log() {
        return log;
    }

    /** Returns by PID the writes that a start begins with. Those that await a check are recorded after it. */
    public Map<String, List<Write>> accepted() {
        Map<String, List<Write>> accepted = new HashMap<>();
        log.all().forEach(one -> accepted.put(one.name(), one.accepted().orElse(one.writes())));
        accepted.values().removeIf(List::isEmpty);
        return accepted;
    }

    StoredConfiguration get(String name) {
        return log.find(name)
                .or(() -> Optional.ofNullable(takenBack.get(name)))
                .orElseGet(() -> StoredConfiguration.named(name));
    }

    private StoredConfiguration get(String pid, @Nullable String factoryPid) {
        return log.find(StoredConfiguration.name(pid, factoryPid))
                .filter(known -> known.pid().equals(pid) && Objects.equals(known.factoryPid(), factoryPid))
                .orElseGet(() -> StoredConfiguration.of(pid, factoryPid));
    }

    private Overlay overlay(String name) {
        return new Overlay(supplied.getOrDefault(name, Optional.empty()), beaten);
    }

    /** Stores a bundle's {@code update}, and returns the change count that the configuration has from now on. */
    synchronized long update(
            String pid,
            @Nullable String factoryPid,
            Map<String, Object> values,
            long leastCount,
            Attributes attributes,
            Writer writer)
            throws IOException {
        StoredConfiguration before = get(pid, factoryPid);
        List<Write> writes = writesAfter(before, values, writer);
        long count = Math.max(leastCount, before.changeCount() + 1);
        write(
                before,
                before.withAttributes(Optional.of(attributes)).withValues(count, TypedValues.digest(values)),
                writes,
                writer);
        return count;
    }

    private List<Write> writesAfter(StoredConfiguration before, Map<String, Object> values, Writer writer) {
        Overlay overlay = overlay(before.name());
        Overlay.Author author = author(before.name(), writer);
        Map<String, Object> defaults = writer.defaults();
        return defaults == null
                ? overlay.afterUpdate(before.writes(), values, author)
                : overlay.afterDefaults(before.writes(), defaults, author);
    }

    /** Returns what Config Admin should hold with a writer's defaults; null for no configuration. */
    synchronized @Nullable Map<String, Object> withDefaults(String pid, @Nullable String factoryPid, Writer writer) {
        StoredConfiguration before = get(pid, factoryPid);
        return overlay(before.name()).values(writesAfter(before, Map.of(), writer));
    }

    boolean hasDefaults(String pid, @Nullable String factoryPid) {
        return get(pid, factoryPid).writes().stream().anyMatch(Write::isDefault);
    }

    synchronized void delete(String pid, @Nullable String factoryPid, Writer writer) throws IOException {
        StoredConfiguration before = get(pid, factoryPid);
        write(
                before,
                before.withAttributes(Optional.empty()).withValues(before.changeCount(), ""),
                overlay(before.name()).afterDelete(author(before.name(), writer)),
                writer);
    }

    /** A live bundle's write stays whether or not the change under way does, so it lies over the values of both. */
    private Overlay.Author author(String name, Writer writer) {
        Optional<Map<String, Setting>> now = overlay(name).supplied();
        Optional<Map<String, Setting>> other = writer.staged() ? now : suppliedBeforeChange.getOrDefault(name, now);
        return (value, exact) -> {
            lastStamp = Math.max(lastStamp + 1, TimeUnit.MILLISECONDS.toMicros(System.currentTimeMillis()));
            Set<String> over = Stream.of(now, other)
                    .map(settings -> Write.fingerprint(settings, value.key(), exact))
                    .collect(toSet());
            return new Write(value, lastStamp, writer.name(), over, exact);
        };
    }

    private void write(StoredConfiguration before, StoredConfiguration after, List<Write> writes, Writer writer)
            throws IOException {
        String name = before.name();
        boolean checked = listener.isChecked(name);
        log.commit(after.withWrites(
                writes, checked ? before.accepted().or(() -> Optional.of(before.writes())) : before.accepted()));
        if (writer.staged()) {
            noteTentative(before, writes);
        }
        Deque<List<Write>> states = unrecorded.computeIfAbsent(name, absent -> new ArrayDeque<>(2));
        states.push(writes);
        while (states.size() > (checked ? MOST_UNRECORDED : 1)) {
            states.removeLast();
        }
        if (checked && listener.mayHoldBack()) {
            awaitingCheck.add(name);
        } else {
            awaitingCheck.remove(name);
        }
        listener.written(name, writes, writer.staged());
    }

    private void noteTentative(StoredConfiguration before, List<Write> writes) {
        Tentative earlier = tentative.get(before.name());
        tentative.put(
                before.name(),
                earlier == null
                        ? new Tentative(writes, before.writes(), before)
                        : new Tentative(
                                writes,
                                Overlay.revert(before.writes(), earlier.from(), earlier.to()),
                                earlier.original()));
    }

    /** Stores a configuration's attributes. It has some before it has values. */
    synchronized void describe(
            String pid, @Nullable String factoryPid, Attributes attributes, Writer writer, boolean durably)
            throws IOException {
        StoredConfiguration before = get(pid, factoryPid);
        StoredConfiguration after = before.withAttributes(Optional.of(attributes));
        if (!after.equals(before)) {
            if (durably) {
                log.commit(after);
            } else {
                put(after);
            }
            if (writer.staged()) {
                noteTentative(before, before.writes());
            }
        }
    }

    private void put(StoredConfiguration next) {
        if (storesUnasked) {
            log.put(next);
        } else {
            log.keep(next, false);
        }
    }

    /** Takes what operators supply for a PID, and returns what Config Admin should hold; null for no configuration. */
    synchronized @Nullable Map<String, Object> supply(String name, Effective effective) {
        suppliedBeforeChange.putIfAbsent(name, overlay(name).supplied());
        supplied.put(name, effective.problems().isEmpty() ? effective.supplied() : Optional.empty());
        return overlay(name).values(get(name).writes());
    }

    /** Returns how a configuration's values differ from some settings, with null for a key that it lacks. */
    public synchronized Map<String, @Nullable Object> difference(String name, Effective effective) {
        Map<String, @Nullable Object> values =
                new HashMap<>(requireNonNullElse(overlay(name).values(get(name).writes()), Map.of()));
        TypedValues.of(effective.flat().values()).forEach((key, old) -> {
            if (Objects.deepEquals(values.get(key), old)) {
                values.remove(key);
            } else {
                values.putIfAbsent(key, null);
            }
        });
        return values;
    }

    synchronized void beat(Set<Long> stamps) {
        beaten = stamps;
    }

    /** Notes values that Graft publishes, and returns their change count. Those of the last run keep theirs. */
    synchronized long publish(String name, Map<String, Object> values, long leastCount, boolean fresh) {
        StoredConfiguration before = get(name);
        String digest = TypedValues.digest(values);
        long count = fresh && digest.equals(before.digest())
                ? before.changeCount()
                : Math.max(leastCount, before.changeCount() + 1);
        StoredConfiguration after = before.withAttributes(before.attributes().or(() -> Optional.of(Attributes.SHARED)))
                .withValues(count, digest);
        if (!after.equals(before)) {
            put(after);
        }
        return count;
    }

    /** Returns by PID the states that the writes have been in since the last call, newest first. */
    public synchronized Map<String, List<List<Write>>> takeUnrecorded() {
        Map<String, List<List<Write>>> taken = new LinkedHashMap<>();
        unrecorded.forEach((name, states) -> taken.put(name, List.copyOf(states)));
        unrecorded.clear();
        return taken;
    }

    /** Has the next {@link #takeUnrecorded} give a PID again, unless it has newer writes by then. */
    public synchronized void putBack(String name, List<List<Write>> states) {
        unrecorded.putIfAbsent(name, new ArrayDeque<>(states));
    }

    /** Tells whether a PID has a write that no receiver may be told of yet. */
    public boolean awaitsCheck(String name) {
        return awaitingCheck.contains(name);
    }

    /** Puts writes on trial: they take the place of the given ones, and give way to the accepted ones at a rejection. */
    public synchronized void tryOut(String name, List<Write> replaced, List<Write> writes, List<Write> accepted) {
        StoredConfiguration now = get(name);
        if (!replaced.equals(writes)) {
            put(now.withWrites(Overlay.revert(now.writes(), replaced, writes), Optional.of(accepted)));
        }
        tentative.put(name, new Tentative(writes, accepted, now));
    }

    /** Notes the writes that the live settings now have for a PID. */
    public synchronized void recorded(String name, List<Write> accepted) {
        StoredConfiguration now = get(name);
        boolean more = unrecorded.containsKey(name);
        if (now.accepted().isPresent()) {
            put(now.withWrites(now.writes(), more ? Optional.of(accepted) : Optional.empty()));
        }
        if (!more) {
            awaitingCheck.remove(name);
        }
    }

    /** Takes back what is tentative, and returns the PIDs that must be published again. */
    public synchronized Set<String> takeBack() {
        tentative.forEach((name, undo) -> {
            StoredConfiguration now =
                    log.find(name).orElseGet(() -> undo.original().withWrites(List.of(), Optional.empty()));
            List<Write> writes = Overlay.revert(now.writes(), undo.from(), undo.to());
            StoredConfiguration next = now.withWrites(writes, now.accepted())
                    .withAttributes(undo.original().attributes());
            try {
                log.commit(next);
            } catch (IOException amongTheProblems) {
                log.put(next);
            }
            if (next.isVoid()) {
                takenBack.put(name, next);
            }
            if (unrecorded.containsKey(name)) {
                unrecorded.put(name, new ArrayDeque<>(List.of(writes)));
            }
        });
        Set<String> names = Set.copyOf(tentative.keySet());
        tentative.clear();
        return names;
    }

    /** Ends a change, so that nothing of it can be taken back. Returns the PIDs that it has published. */
    synchronized Set<String> endChange() {
        Set<String> published = Set.copyOf(suppliedBeforeChange.keySet());
        supplied.keySet()
                .removeAll(published.stream()
                        .filter(name -> overlay(name).supplied().isEmpty())
                        .collect(toSet()));
        suppliedBeforeChange.clear();
        takenBack.clear();
        tentative.clear();

        return published;
    }

    /** Forgets the attributes of a configuration that operators have taken away. Beaten writes stay for a rollback. */
    synchronized void forget(String name) {
        log.find(name)
                .filter(one -> !one.digest().isEmpty())
                .ifPresent(one -> put(one.withAttributes(Optional.empty()).withValues(one.changeCount(), "")));
    }
}
