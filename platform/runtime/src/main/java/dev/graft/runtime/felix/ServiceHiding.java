package dev.graft.runtime.felix;

import java.util.function.Function;
import java.util.function.Predicate;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.ServiceEvent;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.hooks.service.EventListenerHook;
import org.osgi.framework.hooks.service.FindHook;

/** Hides services from bundles, both when they look and when they listen. */
public final class ServiceHiding {
    private ServiceHiding() {}

    /** Tells some bundles that a service has come or gone for them, though it stays registered. */
    public static final class Notice extends ServiceEvent {
        private static final long serialVersionUID = 1;

        private final transient Predicate<Bundle> audience;

        public Notice(int type, ServiceReference<?> reference, Predicate<Bundle> audience) {
            super(type, reference);
            this.audience = audience;
        }
    }

    /**
     * Installs the hooks.
     *
     * @param rule gives the services that are hidden from a bundle. One search asks it once, and so sees one state
     */
    public static void install(BundleContext context, Function<Bundle, Predicate<ServiceReference<?>>> rule) {
        FindHook find = (viewer, name, filter, all, references) -> references.removeIf(rule.apply(viewer.getBundle()));
        EventListenerHook listen = (event, listeners) -> {
            Predicate<Bundle> hidden = event instanceof Notice notice
                    ? notice.audience.negate()
                    : viewer -> rule.apply(viewer).test(event.getServiceReference());
            listeners.keySet().removeIf(viewer -> isHidden(viewer, hidden));
        };
        context.registerService(FindHook.class, find, null);
        context.registerService(EventListenerHook.class, listen, null);
    }

    private static boolean isHidden(BundleContext viewer, Predicate<Bundle> hidden) {
        try {
            return hidden.test(viewer.getBundle());
        } catch (IllegalStateException stoppedMeanwhile) {
            return true;
        }
    }
}
