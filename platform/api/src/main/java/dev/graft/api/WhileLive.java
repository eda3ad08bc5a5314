package dev.graft.api;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.osgi.service.component.annotations.ComponentPropertyType;

/**
 * Keeps a component active only while its version is the live one, as a timer or the reader of a queue must be.
 *
 * <p>In a swap its predecessor is deactivated first, once all other checks have passed. If its own activation then
 * fails, the change is rejected and the predecessor is activated again. A dry run never activates it. It is a satisfying
 * condition of Declarative Services 1.5, so a bundle without this API can set the same property.
 *
 * @since 1.1
 */
@Documented
@ComponentPropertyType
@Retention(RetentionPolicy.CLASS)
@Target(ElementType.TYPE)
public @interface WhileLive {
    /** Gives Declarative Services the property {@code osgi.ds.satisfying.condition.target}. Leave it as it is. */
    String osgi_ds_satisfying_condition_target() default "(osgi.condition.id=graft.live)";
}
