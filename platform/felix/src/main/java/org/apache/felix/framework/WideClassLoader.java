package org.apache.felix.framework;

import dev.graft.felix.FrameworkControl;
import java.lang.reflect.Field;
import java.net.URL;
import java.util.Collections;
import java.util.Enumeration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import org.apache.felix.framework.util.Util;
import org.jspecify.annotations.NullMarked;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.Constants;
import org.osgi.framework.wiring.BundleCapability;
import org.osgi.framework.wiring.BundleRevision;
import org.osgi.framework.wiring.BundleWiring;

/**
 * A bundle's class loader that goes on where OSGi gives up: to the JDK, and then to the bundle's libraries. What OSGi
 * finds is found as before, and {@link Bundle#loadClass} and other bundles' imports never look further.
 */
@NullMarked
final class WideClassLoader extends BundleWiringImpl.BundleClassLoader {
    static {
        registerAsParallelCapable();
    }

    private final BundleWiringImpl wiring;
    private final FrameworkControl.ClassPath classPath;

    private WideClassLoader(BundleWiringImpl wiring, FrameworkControl.ClassPath classPath, Logger logger) {
        // Felix would give it no parent, and ServiceLoader finds many of the JDK's own providers by way of that.
        super(wiring, wiring.getBootDelegationClassLoader(), logger);
        this.wiring = wiring;
        this.classPath = classPath;
    }

    /** Gives a wiring such a loader, unless Felix has made its own already. */
    static void install(BundleWiringImpl wiring, FrameworkControl.ClassPath classPath, Logger logger) {
        try {
            Field field = BundleWiringImpl.class.getDeclaredField("m_classLoader");
            field.setAccessible(true);
            synchronized (wiring) {
                if (field.get(wiring) == null) {
                    field.set(wiring, new WideClassLoader(wiring, classPath, logger));
                }
            }
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException("this Felix keeps a bundle's class loader elsewhere", e);
        }
    }

    static Optional<WideClassLoader> of(Bundle bundle) {
        BundleWiring wiring = bundle.adapt(BundleWiring.class);
        return wiring != null && wiring.getClassLoader() instanceof WideClassLoader loader
                ? Optional.of(loader)
                : Optional.empty();
    }

    private Stream<WideClassLoader> libraries() {
        return classPath.libraries(getBundle()).stream().flatMap(library -> of(library).stream());
    }

    @Override
    protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
        try {
            return wired(name);
        } catch (ClassNotFoundException missing) {
            try {
                return getPlatformClassLoader().loadClass(name);
            } catch (ClassNotFoundException notTheJdks) {
                return borrow(name).orElseThrow(() -> missing);
            }
        }
    }

    private Class<?> wired(String name) throws ClassNotFoundException {
        return super.loadClass(name, false);
    }

    private Optional<Class<?>> borrow(String name) throws ClassNotFoundException {
        String file = name.replace('.', '/') + ".class";
        WideClassLoader lender = libraries()
                .filter(library -> library.findResource(file) != null && fits(library, Util.getClassPackage(name)))
                .findFirst()
                .orElse(null);
        if (lender == null) {
            return Optional.ofNullable(classPath.shared(name));
        }
        Class<?> found = lender.wired(name);
        classPath.borrowed(getBundle(), lender.getBundle());
        return Optional.of(found);
    }

    /** A bundle that has ruled out a version of a package counts on not finding it. */
    private boolean fits(WideClassLoader library, String name) {
        List<BundleCapability> exports =
                library.wiring.getRevision().getDeclaredCapabilities(BundleRevision.PACKAGE_NAMESPACE).stream()
                        .filter(export -> name.equals(export.getAttributes().get(BundleRevision.PACKAGE_NAMESPACE)))
                        .toList();
        return exports.isEmpty()
                || wiring.getRevision().getDeclaredRequirements(BundleRevision.PACKAGE_NAMESPACE).stream()
                        .filter(wanted -> wanted.getDirectives()
                                .getOrDefault(Constants.FILTER_DIRECTIVE, "")
                                .contains("=" + name + ")"))
                        .allMatch(wanted -> exports.stream().anyMatch(wanted::matches));
    }

    @Override
    public @Nullable URL getResource(String name) {
        URL own = super.getResource(name);
        return own != null
                ? own
                : libraries()
                        .filter(library -> lends(library, name))
                        .findFirst()
                        .map(library -> BundleWiringImpl.convertToLocalUrl(library.findResource(name)))
                        .orElse(null);
    }

    /** Those of libraries come as {@code jar:} URLs, which is what code that scans a class path can read. */
    @Override
    public Enumeration<URL> getResources(String name) {
        Map<String, URL> found = new LinkedHashMap<>();
        urls(super.getResources(name)).forEach(url -> found.put(url.toString(), url));
        libraries()
                .filter(library -> lends(library, name))
                .flatMap(library -> library.own(name).stream())
                .forEach(url -> found.putIfAbsent(url.toString(), BundleWiringImpl.convertToLocalUrl(url)));
        return Collections.enumeration(found.values());
    }

    /** What is read may be cached, so it counts as borrowed. Every jar has a manifest and folders, which say nothing. */
    private boolean lends(WideClassLoader library, String resource) {
        boolean has = library.findResource(resource) != null;
        if (has && resource.contains(".") && !resource.endsWith(JarFile.MANIFEST_NAME)) {
            classPath.borrowed(getBundle(), library.getBundle());
        }
        return has;
    }

    List<URL> own(String name) {
        return urls(findResources(name));
    }

    private static List<URL> urls(@Nullable Enumeration<?> urls) {
        return urls == null
                ? List.of()
                : Collections.list(urls).stream().map(URL.class::cast).toList();
    }
}
