package dev.graft.runtime.plugin;

import dev.graft.settings.shape.Service;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.Constants;
import org.osgi.framework.ServiceReference;
import org.osgi.service.cm.ManagedService;
import org.osgi.service.cm.ManagedServiceFactory;
import org.osgi.service.component.ComponentConstants;

/** Tells what kind of service a reference is for, without getting the service. */
public final class ServiceReferences {
    private static final Set<String> MANAGED =
            Set.of(ManagedService.class.getName(), ManagedServiceFactory.class.getName());

    private ServiceReferences() {}

    public static List<ServiceReference<?>> registered(Bundle bundle) {
        ServiceReference<?>[] references =
                bundle.getState() == Bundle.UNINSTALLED ? null : bundle.getRegisteredServices();
        return references == null ? List.of() : List.of(references);
    }

    /** Tells whether a service's coming or going changes what {@link RegisteredServices} holds. */
    public static boolean matters(ServiceReference<?> reference) {
        return isManaged(reference)
                || isComponent(reference)
                || !kinds(reference).isEmpty();
    }

    public static boolean isManaged(ServiceReference<?> reference) {
        return !Collections.disjoint(MANAGED, types(reference));
    }

    /** Returns the name of the component that offers a service; empty if an activator does. */
    public static String componentName(ServiceReference<?> reference) {
        return isComponent(reference) ? String.valueOf(reference.getProperty(ComponentConstants.COMPONENT_NAME)) : "";
    }

    public static boolean isComponent(ServiceReference<?> reference) {
        return reference.getProperty(ComponentConstants.COMPONENT_ID) != null;
    }

    public static List<Service.Kind> kinds(ServiceReference<?> reference) {
        return kinds(types(reference));
    }

    public static List<Service.Kind> kinds(List<String> types) {
        return Arrays.stream(Service.Kind.values())
                .filter(kind -> types.contains(kind.api().getName()))
                .toList();
    }

    public static List<String> types(ServiceReference<?> reference) {
        return strings(reference.getProperty(Constants.OBJECTCLASS));
    }

    /** Returns a service property that may be one string, an array or a collection. */
    public static List<String> strings(@Nullable Object property) {
        Collection<?> values = property instanceof Object[] array
                ? List.of(array)
                : property instanceof Collection<?> several
                        ? several
                        : Stream.ofNullable(property).toList();
        return values.stream().map(Object::toString).toList();
    }
}
