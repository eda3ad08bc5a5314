package dev.graft.runtime.configadmin;

import static java.util.stream.Collectors.groupingBy;

import dev.graft.settings.layers.Assignment;
import dev.graft.settings.tree.Keys;
import dev.graft.settings.tree.Setting;
import dev.graft.store.revision.Write;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Lays a bundle's writes over what operators supply for one PID, and works out the writes that a call amounts to. Only
 * what differs is a write, so an operator's value stays the operator's, and a secret that it refers to is not stored.
 *
 * @param beaten the stamps of the writes that an operator has had a later word on
 */
record Overlay(Optional<Map<String, Setting>> supplied, Set<Long> beaten) {
    /** Makes a write of a value. */
    @FunctionalInterface
    interface Author {
        Write write(Assignment value, boolean exact);
    }

    private boolean isInForce(Write write) {
        return !beaten.contains(write.stamp()) && write.liesOver(supplied);
    }

    private Map<String, Object> suppliedValues() {
        return TypedValues.of(supplied.orElse(Map.of()).values());
    }

    /** Returns what Config Admin should hold, or null for no configuration. */
    @Nullable
    Map<String, Object> values(List<Write> writes) {
        Map<String, Object> values = suppliedValues();
        boolean exists = supplied.isPresent();
        for (Write write : writes.stream().filter(this::isInForce).toList()) {
            values.remove(write.key());
            exists |= !write.value().isRemoval();
            if (write.key().equals(Assignment.WHOLE)) {
                if (write.value().isRemoval()) {
                    return null;
                }
            } else if (!write.value().isRemoval()) {
                values.put(write.key(), TypedValues.decode(write.value()));
            }
        }
        return exists ? values : null;
    }

    /** Returns the writes after a bundle's {@code update}. A beaten one stays for a rollback, until its key is written. */
    List<Write> afterUpdate(List<Write> before, Map<String, Object> values, Author author) {
        Map<String, Assignment> wanted = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        Set<Assignment> given = new HashSet<>();
        suppliedValues().forEach((key, value) -> {
            given.add(TypedValues.encode(key, value));
            wanted.put(key, TypedValues.encode(key, null));
        });
        values.forEach((key, value) -> wanted.put(key, TypedValues.encode(key, value)));
        wanted.values().removeIf(given::contains);
        if (values.isEmpty() && supplied.isEmpty()) {
            wanted.put(Assignment.WHOLE, TypedValues.encode(Assignment.WHOLE, ""));
        }

        Map<String, Write> old = byKey(before);
        Map<String, Write> next =
                byKey(before.stream().filter(write -> !isInForce(write)).toList());
        next.remove(Assignment.WHOLE);
        Map<String, Long> spellings = values.keySet().stream().collect(groupingBy(Keys::normal, Collectors.counting()));
        wanted.forEach((key, value) -> {
            Write last = old.get(key);
            boolean exact = spellings.getOrDefault(Keys.normal(key), 0L) > 1;
            boolean same = last != null && last.value().equals(value) && last.exact() == exact && isInForce(last);
            next.put(key, same ? last : author.write(value, exact));
        });
        return List.copyOf(next.values());
    }

    /** Returns the writes after a bundle's {@code delete}. */
    List<Write> afterDelete(Author author) {
        return supplied.isEmpty()
                ? List.of()
                : List.of(author.write(TypedValues.encode(Assignment.WHOLE, null), false));
    }

    /** Returns the writes with other defaults. A key that a bundle has written otherwise keeps that value. */
    List<Write> afterDefaults(List<Write> before, Map<String, Object> defaults, Author author) {
        Map<String, Write> next = byKey(before.stream()
                .filter(write -> !write.isDefault() && (isInForce(write) || !defaults.containsKey(write.key())))
                .toList());
        defaults.forEach((key, value) -> next.computeIfAbsent(key, absent -> {
            Write made = author.write(TypedValues.encode(key, value), false);
            return new Write(made.value(), made.stamp(), made.writer(), Write.DEFAULT, false);
        }));
        return List.copyOf(next.values());
    }

    /** Takes some writes back to others, key by key. A key that has been written again since stays as it is. */
    static List<Write> revert(List<Write> current, List<Write> from, List<Write> to) {
        Map<String, Write> result = byKey(current);
        Map<String, Write> undone = byKey(from);
        Map<String, Write> earlier = byKey(to);
        for (String key :
                byKey(Stream.concat(from.stream(), to.stream()).toList()).keySet()) {
            result.compute(key, (same, now) -> Objects.equals(now, undone.get(key)) ? earlier.get(key) : now);
        }
        return List.copyOf(result.values());
    }

    private static Map<String, Write> byKey(List<Write> writes) {
        Map<String, Write> byKey = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        writes.forEach(write -> byKey.put(write.key(), write));
        return byKey;
    }
}
