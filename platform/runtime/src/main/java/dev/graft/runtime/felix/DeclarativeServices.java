package dev.graft.runtime.felix;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.service.component.runtime.ServiceComponentRuntime;

/** Felix's Declarative Services, which a plugin may stop. Its service is then another object when it is back. */
public final class DeclarativeServices {
    static final String SYMBOLIC_NAME = "org.apache.felix.scr";

    private final BundleContext context;
    private final Bundle bundle;

    public DeclarativeServices(BundleContext context) {
        this.context = context;
        this.bundle = requireNonNull(context.getServiceReference(ServiceComponentRuntime.class))
                .getBundle();
    }

    public Bundle bundle() {
        return bundle;
    }

    /** Returns its service, unless it is stopped. A search for that would pass through the hooks of plugins. */
    public Optional<ServiceComponentRuntime> runtime() {
        return Stream.ofNullable(bundle.getRegisteredServices())
                .flatMap(Stream::of)
                .filter(reference -> List.of((String[]) reference.getProperty(Constants.OBJECTCLASS))
                        .contains(ServiceComponentRuntime.class.getName()))
                .findFirst()
                .map(reference -> (ServiceComponentRuntime) context.getService(reference));
    }
}
