package dev.graft.benchmark.guest;

import java.util.Dictionary;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleActivator;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.FrameworkUtil;
import org.osgi.service.cm.ManagedService;

/** The plain bundle that is changed. Its service answers with its version and its setting, such as "3 7". */
public final class Subject implements BundleActivator, ManagedService, Supplier<String> {
    private volatile int version;
    private volatile @Nullable Object value;

    @Override
    public void start(BundleContext context) {
        String name = context.getBundle().getSymbolicName();
        version = context.getBundle().getVersion().getMajor();
        context.registerService(
                ManagedService.class, this, FrameworkUtil.asDictionary(Map.of(Constants.SERVICE_PID, name)));
        context.registerService(Supplier.class.getName(), this, FrameworkUtil.asDictionary(Map.of("subject", name)));
    }

    @Override
    public void updated(@Nullable Dictionary<String, ?> settings) {
        value = settings == null ? null : settings.get("value");
    }

    @Override
    public String get() {
        return version + " " + value;
    }

    @Override
    public void stop(BundleContext context) {}
}
