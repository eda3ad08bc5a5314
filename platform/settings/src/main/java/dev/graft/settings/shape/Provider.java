package dev.graft.settings.shape;

/** One named strategy, as binding sees it. Two providers are the same only if they are the same object. */
public interface Provider {
    String name();

    String help();

    Shape.Group parameters();

    /** Makes the strategy's object for a record of the given class, which lies in this plugin or another. */
    Object create(Record parameters, Class<?> user) throws Exception;
}
