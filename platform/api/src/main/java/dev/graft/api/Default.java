package dev.graft.api;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * The value of a component that nothing sets. Without it a component is required, except that a {@code boolean} is
 * false, an {@code Optional} or a collection is empty, and a nested record is made from its own defaults.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.RECORD_COMPONENT)
public @interface Default {
    /** The text as a user would write it: {@code "30s"}, {@code "a, b"}, {@code "a=1, b=2"} or the name of a strategy. */
    String value();
}
