package dev.graft.runtime.server;

import dev.graft.store.revision.Jars;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.osgi.framework.BundleActivator;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;

/** The activator of a plugin whose start is a lambda of the test's. */
public final class Scripted implements BundleActivator {
    private static final String HEADER = "Script";
    /** What an activator does. */
    public interface Script {
        void run(BundleContext context) throws Exception;
    }

    private static final List<Script> STARTS = new CopyOnWriteArrayList<>();

    /** Returns a jar whose versions can run side by side. */
    public static byte[] jar(String name, int version, Script start) throws IOException {
        return jar(name, version, "overlap", start);
    }

    public static byte[] jar(String name, int version, String swap, Script start) throws IOException {
        STARTS.add(start);
        String script = Integer.toString(STARTS.indexOf(start));
        return InProcess.jar(
                name,
                version,
                Map.of(Constants.BUNDLE_ACTIVATOR, Scripted.class.getName(), Jars.SWAP, swap, HEADER, script));
    }

    /** Fails a plugin's start. */
    public static void fail(BundleContext context) {
        throw new IllegalStateException(context.getBundle().getSymbolicName() + " was told to throw");
    }

    @Override
    public void start(BundleContext context) throws Exception {
        STARTS.get(Integer.parseInt(context.getBundle().getHeaders().get(HEADER)))
                .run(context);
    }

    @Override
    public void stop(BundleContext context) {}
}
