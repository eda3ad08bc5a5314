package dev.graft.api;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.osgi.service.component.annotations.ComponentPropertyType;

/**
 * Names a command, strategy or config consumer by setting the service property {@code graft.name}. The name of a
 * command or consumer is also the PID of its settings.
 */
@Documented
@ComponentPropertyType
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
public @interface Name {
    /** Tells Declarative Services the property's prefix. */
    String PREFIX_ = "graft.";

    /** Letters, digits, {@code -} and {@code _}; the name of a command or consumer may also hold dots. */
    String value();
}
