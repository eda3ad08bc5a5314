package dev.graft.benchmark.guest;

import java.util.Collection;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleActivator;
import org.osgi.framework.BundleContext;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.framework.ServiceReference;
import org.osgi.util.tracker.ServiceTracker;

/** The bundle that calls the subject through a ServiceTracker. */
public final class Consumer implements BundleActivator {
    @Override
    public void start(BundleContext context) throws InvalidSyntaxException {
        Tracker tracker = new Tracker(context);
        tracker.open();
        tracker.watch.start();
    }

    @Override
    public void stop(BundleContext context) {}

    private static final class Tracker extends ServiceTracker<Supplier<?>, Supplier<?>> {
        private final Watch watch = new Watch(this::answer);

        Tracker(BundleContext context) throws InvalidSyntaxException {
            super(context, context.createFilter("(subject=subject)"), null);
        }

        /** Takes the service that getService would, but in one step: that can give null between two live services. */
        private @Nullable Object answer() {
            Collection<Supplier<?>> services = getTracked().values();
            return services.isEmpty() ? null : services.iterator().next().get();
        }

        /** Calls at once, so that no gap can fall between two of the watch's calls. */
        @Override
        public void removedService(ServiceReference<Supplier<?>> reference, Supplier<?> service) {
            watch.call();
            super.removedService(reference, service);
        }
    }
}
