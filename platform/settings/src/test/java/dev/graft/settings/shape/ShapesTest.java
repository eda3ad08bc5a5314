package dev.graft.settings.shape;

import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.api.Alias;
import dev.graft.api.Default;
import dev.graft.api.Positional;
import dev.graft.api.Range;
import dev.graft.api.Strategy;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

class ShapesTest {
    record Good(int a) {}

    record Bad(
            Object a,
            Map<Integer, String> b,
            List<?> c,
            @Range(min = 1) String d,
            @Range(min = 2, max = 1) int e,
            @Default("x") int f,
            @Default("x") Good g,
            Optional<Bad> h,
            @Alias("a.b") int i,
            Collection<String> j) {}

    record Taken(int size, @Alias("SIZE") int count) {}

    record Alike(int maxUrl, int maxURL) {}

    record Sorted(SortedMap<String, String> a) {}

    record Reserved(
            boolean json,
            int graftPort,
            @Positional List<String> all,
            @Positional Good last) {}

    abstract static class Base<P extends Record, T> implements Strategy<T, P> {}

    abstract static class Middle<X> extends Base<Good, X> {}

    abstract static class Leaf extends Middle<Supplier<String>> {}

    abstract static class Below extends Leaf {}

    private static List<String> faults(Class<? extends Record> type, boolean command) {
        try {
            Shapes.of(type, command);
            return List.of();
        } catch (IllegalArgumentException e) {
            return e.getMessage()
                    .lines()
                    .map(line -> line.replaceFirst("; use a primitive.*", ""))
                    .toList();
        }
    }

    @Test
    void tellsTheAuthorEverythingAtOnce() {
        assertThat(faults(Bad.class, false))
                .containsExactly(
                        "Bad.a: Object cannot be read from settings",
                        "Bad.b: the keys of a Map must be String",
                        "Bad.c: the type ? must be a plain class",
                        "Bad.d: @Range fits only numbers and durations",
                        "Bad.e: its @Range is empty",
                        "Bad.f: its @Default must be a whole number, not \"x\"",
                        "Bad.g: put @Default on the components of the nested record",
                        "Bad.h: a record cannot contain itself; nest through a strategy instead",
                        "Bad.i: an @Alias cannot be empty or hold \".\" or \"=\"",
                        "Bad.j: Collection cannot be read from settings");
    }

    @Test
    void refusesTwoComponentsWithOneName() {
        assertThat(faults(Taken.class, false)).containsExactly("Taken.count: the name \"SIZE\" is taken twice");
        assertThat(faults(Alike.class, false)).containsExactly("Alike.maxURL: the name \"max-url\" is taken twice");
    }

    @Test
    void takesNoOtherKindOfMapForAStrategy() {
        assertThat(faults(Sorted.class, false)).containsExactly("Sorted.a: SortedMap cannot be read from settings");
    }

    @Test
    void checksFlagsOnlyForCommands() {
        assertThat(faults(Reserved.class, false)).isEmpty();
        assertThat(faults(Reserved.class, true))
                .containsExactly(
                        "Reserved.json: the flag --json is Graft's own; choose another name",
                        "Reserved.graft-port: the flag --graft-port is Graft's own; choose another name",
                        "Reserved.last: no @Positional can follow one that is a list",
                        "Reserved.last: a record cannot be @Positional");
    }

    @Test
    void readsTypeArgumentsThroughGenericSuperclasses() {
        assertThat(Signatures.arguments(Below.class, Strategy.class)).containsExactly(Supplier.class, Good.class);
    }

    @Test
    void findsNoArgumentsInAnOpenSignatureOrALambda() {
        Strategy<String, Good> lambda = good -> "";
        assertThat(Signatures.arguments(Middle.class, Strategy.class)).isEmpty();
        assertThat(Signatures.arguments(lambda.getClass(), Strategy.class)).isEmpty();
    }
}
