package dev.graft.benchmark.guest;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleException;
import org.osgi.framework.Constants;
import org.osgi.framework.launch.Framework;
import org.osgi.framework.launch.FrameworkFactory;

/** Felix with nothing but the given bundles. It keeps its cache from one start to the next. */
public final class FelixHost {
    private FelixHost() {}

    public static void main(String[] locations) throws BundleException, InterruptedException {
        Framework felix = ServiceLoader.load(FrameworkFactory.class)
                .findFirst()
                .orElseThrow()
                .newFramework(Map.of(
                        Constants.FRAMEWORK_SYSTEMPACKAGES_EXTRA,
                        System.getProperty(Constants.FRAMEWORK_SYSTEMPACKAGES_EXTRA, "")));
        felix.start();
        List<Bundle> bundles = new ArrayList<>();
        for (String location : locations) {
            bundles.add(felix.getBundleContext().installBundle(location));
        }
        for (Bundle bundle : bundles) {
            bundle.start();
        }
        felix.waitForStop(0);
    }
}
