package dev.graft.runtime.dormant;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toSet;

import dev.graft.api.Name;
import dev.graft.runtime.plugin.ComponentPids;
import dev.graft.runtime.plugin.OfferedService;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.plugin.RegisteredServices;
import dev.graft.runtime.plugin.ServiceReferences;
import dev.graft.runtime.plugin.Task;
import dev.graft.runtime.requests.WhiteboardServices;
import dev.graft.settings.shape.Service;
import dev.graft.store.revision.Jars;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.osgi.framework.Constants;
import org.osgi.service.component.ComponentConstants;
import org.osgi.service.component.ComponentFactory;

/**
 * What a jar offers when it runs.
 *
 * @param services its commands, strategies and consumers
 * @param types the interfaces of its other services
 * @param pids those that it reads without a record
 * @param supplied the components that have had all their services
 * @param whole whether nothing can be missing, as it can of an activator that has never run
 */
record JarOffers(List<Offer> services, Set<String> types, Set<String> pids, Set<String> supplied, boolean whole) {
    private static final Pattern IMPLEMENTATION =
            Pattern.compile("<implementation\\s[^>]*class\\s*=\\s*[\"']([^\"']+)");
    private static final Pattern PROVIDED = Pattern.compile("<provide\\s[^>]*interface\\s*=\\s*[\"']([^\"']+)");
    private static final Pattern NAME =
            Pattern.compile("<property\\s(?=[^>]*[\"']graft\\.name[\"'])[^>]*value\\s*=\\s*[\"']([^\"']+)");
    private static final Pattern FACTORY = Pattern.compile("component\\s[^>]*\\bfactory\\s*=\\s*[\"']([^\"']+)");
    private static final String NAMED = "L" + Name.class.getName().replace('.', '/') + ";";

    /** @param name empty to go by the class's annotation */
    record Offer(String implementation, String name) {}

    /** Reads them from a running version. */
    static JarOffers seen(PluginInstance instance) {
        RegisteredServices services = instance.services();
        return new JarOffers(
                services.offers().stream()
                        .map(offer -> new Offer(offer.implementation().getName(), offer.name()))
                        .distinct()
                        .toList(),
                ServiceReferences.registered(instance.bundle()).stream()
                        .filter(service ->
                                !WhiteboardServices.isForServlets(service) && !WhiteboardServices.isForJaxRs(service))
                        .flatMap(service -> ServiceReferences.types(service).stream())
                        .collect(toSet()),
                services.untyped(),
                Set.copyOf(instance.onceSupplied()),
                true);
    }

    /** Reads them from the descriptors and the annotated classes of a jar that has never run. */
    static JarOffers declared(PluginInstance instance) throws IOException {
        List<Offer> services = new ArrayList<>();
        for (String descriptor : ComponentPids.descriptors(instance)) {
            List<String> provided = found(PROVIDED, descriptor).toList();

            if (!ServiceReferences.kinds(provided).isEmpty()) {
                found(IMPLEMENTATION, descriptor)
                        .forEach(type -> services.add(new Offer(
                                type, found(NAME, descriptor).findFirst().orElse(""))));
            }
        }
        boolean whole = instance.header(Constants.BUNDLE_ACTIVATOR).isEmpty()
                && !instance.header(ComponentConstants.SERVICE_COMPONENT).isEmpty();
        if (!whole && Jars.usesApi(instance::header)) {
            entries(instance).forEach((path, text) -> {
                String type = path.replaceFirst("^/(.*)\\.class$", "$1").replace('/', '.');
                if (path.endsWith(".class")
                        && text.contains(NAMED)
                        && services.stream()
                                .noneMatch(known -> known.implementation().equals(type))) {
                    services.add(new Offer(type, ""));
                }
            });
        }
        Set<String> pids = ComponentPids.of(instance);
        pids.add(instance.plugin().name());
        JarOffers offers = new JarOffers(services, Set.of(), pids, Set.of(), whole).withDeclaredTypes(instance);
        offers.describe(instance).offers().forEach(offer -> pids.remove(offer.name()));
        return offers;
    }

    /** Adds the services of the components that have not been active, since new settings may let them be. */
    JarOffers withDeclaredTypes(PluginInstance instance) throws IOException {
        Set<String> all = new HashSet<>(types);
        for (String descriptor : ComponentPids.descriptors(instance)) {
            if (!descriptor.contains("osgi.http.whiteboard.")) {
                found(PROVIDED, descriptor).forEach(all::add);
                found(FACTORY, descriptor).forEach(name -> all.add(ComponentFactory.class.getName()));
            }
        }
        return new JarOffers(services, all, pids, supplied, whole);
    }

    private static Stream<String> found(Pattern pattern, String text) {
        return pattern.matcher(text).results().map(match -> match.group(1));
    }

    /** Returns a jar's classes and descriptors by their paths, with a character for each byte. */
    static Map<String, String> entries(PluginInstance instance) throws IOException {
        Map<String, String> entries = new TreeMap<>();
        for (URL entry : Collections.list(requireNonNullElse(
                instance.bundle().findEntries("/", "*", true), Collections.<URL>emptyEnumeration()))) {
            if (entry.getPath().endsWith(".class") || entry.getPath().endsWith(".xml")) {
                try (InputStream in = entry.openStream()) {
                    entries.put(entry.getPath(), new String(in.readNBytes(1 << 20), ISO_8859_1));
                }
            }
        }
        return entries;
    }

    /** Loads the classes, without running them, and reads what they declare. */
    RegisteredServices describe(PluginInstance instance) {
        List<OfferedService> offers = new ArrayList<>();
        for (Offer offer : services) {
            // What is wrong with a class is said when its plugin starts.
            Task.attempt(() -> {
                Class<?> type = instance.bundle().loadClass(offer.implementation());
                Stream.of(Service.Kind.values())
                        .filter(kind -> kind.api().isAssignableFrom(type))
                        .forEach(kind -> offers.add(new OfferedService(
                                kind, instance, type, offer.name().isEmpty() ? null : offer.name())));
            });
        }
        return new RegisteredServices(offers, Set.of(), List.of(), pids, Map.of(), Map.of());
    }
}
