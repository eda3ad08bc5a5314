package dev.graft.runtime.requests;

import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.plugin.ServiceReferences;
import java.lang.annotation.Annotation;
import java.util.Optional;
import java.util.stream.Stream;
import org.osgi.framework.ServiceReference;

/** Finds the paths of JAX-RS resources, so that each has a tally though one servlet serves them all. */
final class JaxRsPaths {
    private JaxRsPaths() {}

    static boolean isResource(ServiceReference<?> service) {
        return Stream.of("osgi.jaxrs.resource", "osgi.jakartars.resource")
                .anyMatch(key -> service.getProperty(key) != null);
    }

    /** Returns nothing for one whose class cannot be told from its properties, or that belongs to an application of its own. */
    static Optional<UrlMapping<PluginInstance>> mapping(ServiceReference<?> service, PluginInstance owner) {
        if (Stream.of(service.getPropertyKeys()).anyMatch(key -> key.endsWith(".application.select"))) {
            return Optional.empty();
        }
        return Stream.concat(
                        ServiceReferences.types(service).stream(), Stream.of(ServiceReferences.componentName(service)))
                .flatMap(type -> path(type, owner).stream())
                .map(path -> ("/" + path)
                        .replaceFirst("/[^/]*\\{.*", "")
                        .replaceAll("/+", "/")
                        .replaceFirst("/$", ""))
                .filter(prefix -> !prefix.isEmpty())
                .findFirst()
                .map(prefix -> new UrlMapping<>(owner, "", prefix + "/*", true));
    }

    private static Optional<String> path(String type, PluginInstance owner) {
        try {
            for (Annotation annotation : owner.bundle().loadClass(type).getAnnotations()) {
                if (annotation.annotationType().getName().endsWith(".ws.rs.Path")) {
                    return Optional.of(String.valueOf(
                            annotation.annotationType().getMethod("value").invoke(annotation)));
                }
            }
        } catch (ReflectiveOperationException | LinkageError | IllegalStateException noSuchClass) {
            // Its requests count for the whiteboard's servlet.
        }
        return Optional.empty();
    }
}
