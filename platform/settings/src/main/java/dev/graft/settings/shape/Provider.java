package dev.graft.settings.shape;

/** One named strategy, as binding sees it. Two providers are the same only if they are the same object. */
public interface Provider {
    String name();

    /** Returns its help as it is written, which may be a key for a {@link Translator}. */
    String help();

    /** Returns the class that its help is written on. */
    default Class<?> implementation() {
        return getClass();
    }

    Shape.Group parameters();

    /** Tells whether it is only described. A record that chooses it is then checked, but not made. */
    default boolean isDormant() {
        return false;
    }

    Object create(Record parameters) throws Exception;

    /** Returns what a record of the given class holds of an object, since that may lie in another plugin. */
    default Object handTo(Object made, Class<?> user) {
        return made;
    }

    /** Tells whether its objects must be released. */
    default boolean releases() {
        return false;
    }

    default void release(Object made) {}
}
