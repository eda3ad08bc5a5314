package dev.graft.runtime.requests;

import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.plugin.ServiceReferences;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.osgi.framework.Constants;
import org.osgi.framework.Filter;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.framework.ServiceReference;

/** Reads from the properties of services what they are to the servlet and JAX-RS whiteboards. */
public final class WhiteboardServices {
    private static final String PREFIX = "osgi.http.whiteboard.";
    private static final String CONTEXT_PATH = PREFIX + "context.path";
    private static final String ALL = "/*";

    private WhiteboardServices() {}

    public static boolean isForServlets(ServiceReference<?> service) {
        return hasProperty(service, PREFIX) || hasType(service, ".whiteboard.Preprocessor");
    }

    public static boolean isContext(ServiceReference<?> service) {
        return service.getProperty(CONTEXT_PATH) != null;
    }

    public static boolean isForJaxRs(ServiceReference<?> service) {
        return hasProperty(service, "osgi.jaxrs.") || hasProperty(service, "osgi.jakartars.");
    }

    public static boolean isJaxRsRuntime(ServiceReference<?> service) {
        return hasType(service, ".JaxrsServiceRuntime") || hasType(service, ".JakartarsServiceRuntime");
    }

    static boolean hasType(ServiceReference<?> service, String ending) {
        return strings(service, Constants.OBJECTCLASS).anyMatch(type -> type.endsWith(ending));
    }

    private static boolean hasProperty(ServiceReference<?> service, String prefix) {
        return Stream.of(service.getPropertyKeys()).anyMatch(key -> key.startsWith(prefix));
    }

    /** Returns the mappings of some services. Where their properties leave a doubt, those take in too many requests. */
    static List<UrlMapping<PluginInstance>> mappings(Map<ServiceReference<?>, PluginInstance> services) {
        List<ServiceReference<?>> contexts =
                services.keySet().stream().filter(WhiteboardServices::isContext).toList();
        List<UrlMapping<PluginInstance>> mappings = new ArrayList<>();
        services.forEach((service, owner) -> {
            List<String> served = Stream.concat(
                            strings(service, PREFIX + "servlet.pattern"), strings(service, PREFIX + "resource.pattern"))
                    .toList();
            List<String> filtered = strings(service, PREFIX + "filter.pattern").toList();
            boolean narrow = !filtered.isEmpty()
                    && service.getProperty(PREFIX + "filter.regex") == null
                    && service.getProperty(PREFIX + "filter.servlet") == null;
            for (String context : contexts.contains(service) ? List.of(path(service)) : selected(service, contexts)) {
                for (String pattern : !served.isEmpty() ? served : narrow ? filtered : List.of(ALL)) {
                    mappings.add(new UrlMapping<>(owner, context, pattern, !served.isEmpty()));
                }
            }
        });
        return mappings;
    }

    private static List<String> selected(ServiceReference<?> service, List<ServiceReference<?>> contexts) {
        String name = PREFIX + "context.name";
        try {
            Filter select = FrameworkUtil.createFilter(
                    strings(service, PREFIX + "context.select").findFirst().orElse("(" + name + "=default)"));
            List<String> paths = contexts.stream()
                    .filter(select::match)
                    .map(WhiteboardServices::path)
                    .distinct()
                    .toList();
            return paths.isEmpty() ? List.of("") : paths;
        } catch (InvalidSyntaxException refusedByTheWhiteboard) {
            return List.of();
        }
    }

    private static String path(ServiceReference<?> context) {
        return String.valueOf(context.getProperty(CONTEXT_PATH)).replaceFirst("/$", "");
    }

    private static Stream<String> strings(ServiceReference<?> service, String key) {
        return ServiceReferences.strings(service.getProperty(key)).stream();
    }
}
