package dev.graft.launcher;

import static java.util.Objects.requireNonNullElse;
import static java.util.function.Predicate.not;

import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.apache.felix.framework.AdaptableFelix;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleException;
import org.osgi.framework.Constants;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceReference;
import org.slf4j.LoggerFactory;

/** Where Graft's framework differs from a bare Felix. */
final class FelixAdapter implements AdaptableFelix.Adapter {
    private static final Pattern PLUGIN_NAME = Pattern.compile("[\\w-][\\w.-]*");

    private final Path workspaces;
    private final Set<Bundle> platform = ConcurrentHashMap.newKeySet();
    private final Callbacks callbacks = new Callbacks(platform::contains);
    private final CountDownLatch stopRequested = new CountDownLatch(1);

    FelixAdapter(Path data) {
        this.workspaces = data.resolve("workspaces");
    }

    void addPlatformBundle(Bundle bundle) {
        platform.add(bundle);
    }

    /** It lies outside the cache, and no link leads there, since Felix follows links when it deletes. */
    @Override
    public @Nullable File dataFolder(Bundle bundle) throws IOException {
        String name = requireNonNullElse(bundle.getSymbolicName(), "");
        if (platform.contains(bundle)
                || bundle.getBundleId() == 0
                || !PLUGIN_NAME.matcher(name).matches()
                || bundle.getHeaders("").get(Constants.FRAGMENT_HOST) != null) {
            return null;
        }
        Path folder = workspaces.resolve(name).resolve("osgi");
        DataFolder.createDurably(folder);
        return folder.toFile();
    }

    @Nullable
    Object guard(Bundle user, ServiceReference<?> reference, Supplier<@Nullable Object> real) {
        Object service = real.get();
        return service == null ? null : callbacks.guard(user, reference, service);
    }

    @Override
    public void stopRequested() throws BundleException {
        Optional<Bundle> caller = caller();
        if (caller.filter(platform::contains).isEmpty()) {
            throw refusal(caller.map(Callbacks::name).orElse("a plugin")
                    + " may not stop the framework; graft stop does that");
        }
        stopRequested.countDown();
    }

    @Override
    public void beforeTakingDown(Bundle bundle, boolean onlyStop) throws BundleException {
        // These two keep nothing that a stop loses, and the runtime starts them again.
        boolean harmless = onlyStop
                && (Callbacks.isConfigAdmin(bundle) || "org.apache.felix.scr".equals(bundle.getSymbolicName()));
        Optional<Bundle> plugin =
                platform.contains(bundle) && !harmless ? caller().filter(not(platform::contains)) : Optional.empty();
        if (plugin.isPresent()) {
            throw refusal(Callbacks.name(plugin.get()) + " may not stop " + bundle.getSymbolicName()
                    + ", which is a part of Graft");
        }
    }

    private static Optional<Bundle> caller() {
        return StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE)
                .walk(frames -> frames.map(frame -> FrameworkUtil.getBundle(frame.getDeclaringClass()))
                        .filter(bundle -> bundle != null && bundle.getBundleId() != 0)
                        .findFirst());
    }

    private static BundleException refusal(String text) {
        LoggerFactory.getLogger("graft").warn(text);
        return new BundleException(text, BundleException.INVALID_OPERATION);
    }

    void awaitStopRequest() throws InterruptedException {
        stopRequested.await();
    }
}
