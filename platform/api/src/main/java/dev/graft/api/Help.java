package dev.graft.api;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** Describes a component, or on a class its command or strategy, wherever Graft shows help. */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.RECORD_COMPONENT, ElementType.TYPE})
public @interface Help {
    /**
     * A sentence or two of plain text, or since 1.1 {@code %key} for a text in the caller's language. The key is looked
     * up in the bundle that holds the annotated class or record, and in its fragments: in the files that {@code
     * Bundle-Localization} names, by default {@code OSGI-INF/l10n/bundle*.properties}. If they lack it, the value is shown
     * as it is written.
     */
    String value();
}
