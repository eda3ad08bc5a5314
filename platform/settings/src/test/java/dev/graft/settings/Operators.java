package dev.graft.settings;

import dev.graft.api.Default;
import dev.graft.api.None;
import dev.graft.api.Range;
import dev.graft.api.Secret;
import dev.graft.settings.shape.Catalog;
import dev.graft.settings.shape.Languages;
import dev.graft.settings.shape.Provider;
import dev.graft.settings.shape.Shape;
import dev.graft.settings.shape.Shapes;
import dev.graft.settings.shape.Translator;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Strategies for tests. Most return their own parameters, so that results can be compared. */
public final class Operators {
    public interface Operator {}

    public record Swap(@Default("1") @Range(min = 1) int size, boolean fast) implements Operator {}

    public record Invert() implements Operator {}

    public record Scale(double factor) implements Operator {}

    public record Twice(Operator inner) implements Operator {}

    public record Loop(
            @Default("loop") Operator left, @Default("loop") Operator right) implements Operator {}

    public record Login(@Secret @Default("MARKER") String pin) implements Operator {}

    private record Offer(String name, String help, Shape.Group parameters, Function<Record, Object> factory)
            implements Provider {
        @Override
        public Object create(Record values) {
            return factory.apply(values);
        }
    }

    private static final List<Provider> PROVIDERS = List.of(
            offer("invert", None.class, none -> new Invert()),
            offer("login", Login.class, login -> {
                throw new IllegalArgumentException("refused " + login.pin());
            }),
            offer("loop", Loop.class, loop -> loop),
            offer("null", None.class, none -> null),
            offer("scale", Scale.class, scale -> scale),
            offer("swap", Swap.class, swap -> swap),
            offer("twice", Twice.class, twice -> twice));

    public static final Translator UNTRANSLATED = new Translator(Languages.NONE, type -> Map.of());
    public static final Catalog CATALOG = type -> type == Operator.class ? PROVIDERS : List.of();

    private Operators() {}

    private static <P extends Record> Provider offer(String name, Class<P> type, Function<P, Object> factory) {
        return new Offer(name, "", Shapes.of(type, false), values -> factory.apply(type.cast(values)));
    }
}
