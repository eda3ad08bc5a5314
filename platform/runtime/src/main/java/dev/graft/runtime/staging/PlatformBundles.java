package dev.graft.runtime.staging;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.jar.Attributes;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.framework.Constants;
import org.osgi.framework.wiring.BundleCapability;
import org.osgi.framework.wiring.BundleRevision;
import org.osgi.resource.Capability;

/** The bundles that come with Graft, and what plugins may see of them. */
final class PlatformBundles {
    private static final Pattern PUBLIC = Pattern.compile(
            "dev\\.graft\\.api|org\\.osgi\\..*|org\\.apache\\.felix\\..*|org\\.apache\\.aries\\.spifly");

    private final BundleContext context;
    private final Path lib;
    private final Set<Bundle> bundles = ConcurrentHashMap.newKeySet();
    private final Set<Bundle> mediator = ConcurrentHashMap.newKeySet();
    private boolean mediating;

    /** Takes all bundles that are installed now as the platform's. */
    PlatformBundles(BundleContext context, Path lib) {
        this.context = context;
        this.lib = lib;
        bundles.addAll(List.of(context.getBundles()));
    }

    Set<Bundle> all() {
        return Collections.unmodifiableSet(bundles);
    }

    boolean contains(Bundle bundle) {
        return bundles.contains(bundle);
    }

    /** The mediator would offer plugins the providers in the platform's own libraries. */
    boolean hides(Bundle bundle, Bundle viewer) {
        return mediator.contains(viewer) && contains(bundle) && !mediator.contains(bundle) && bundle.getBundleId() != 0;
    }

    /** Tells whether a capability is the platform's own affair. Only the system bundle may be required whole. */
    boolean hides(BundleCapability capability) {
        Bundle bundle = capability.getRevision().getBundle();
        if (!contains(bundle) || !capability.getNamespace().startsWith("osgi.wiring.")) {
            return false;
        }
        String name = String.valueOf(capability.getAttributes().get(BundleRevision.PACKAGE_NAMESPACE));
        return (bundle.getBundleId() != 0 || name.startsWith("dev.graft."))
                && !PUBLIC.matcher(name).matches();
    }

    List<Capability> capabilities() {
        return bundles.stream()
                .flatMap(bundle -> bundle.adapt(BundleRevision.class).getDeclaredCapabilities(null).stream())
                .filter(offer -> !hides(offer))
                .map(Capability.class::cast)
                .toList();
    }

    /** Returns the fleet's code. The first call installs it, so it costs a server on its own nothing. */
    Bundle fleet() throws BundleException {
        Bundle fleet = context.installBundle(
                "reference:" + lib.resolve("fleet").toFile().toURI());
        bundles.add(fleet);
        fleet.start(Bundle.START_TRANSIENT);
        return fleet;
    }

    /** Starts the service loader mediator for the first plugin that asks for it. It weaves classes, which costs. */
    void provideFor(Attributes headers) throws IOException, BundleException {
        if (mediating
                || !String.valueOf(headers.getValue(Constants.REQUIRE_CAPABILITY))
                        .contains("osgi.extender=osgi.serviceloader.")) {
            return;
        }
        List<Bundle> installed = new ArrayList<>();
        try (Stream<Path> jars = Files.list(lib.resolve("mediator"))) {
            for (Path jar : jars.sorted().toList()) {
                installed.add(context.installBundle("reference:" + jar.toFile().toURI()));
            }
        }
        bundles.addAll(installed);
        mediator.addAll(installed);
        for (Bundle bundle : installed) {
            bundle.start(Bundle.START_TRANSIENT);
        }
        mediating = true;
    }
}
