package dev.graft.settings.bind;

import dev.graft.settings.shape.Provider;
import java.util.List;

/** Stands between a binding and the strategies' code. By default it makes each object anew, and keeps none. */
public interface Maker {
    Maker PLAIN = new Maker() {};

    /** Runs before any of a provider's code does. */
    default void beforeUse(Provider provider) {}

    /** Returns a strategy's object. Its identity is equal for equal parameters, at whatever key they stand. */
    default Object make(Provider provider, Record parameters, List<Object> identity) throws Exception {
        return provider.create(parameters);
    }
}
