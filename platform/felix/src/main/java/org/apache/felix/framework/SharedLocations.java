package org.apache.felix.framework;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Field;
import java.nio.file.Files;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.apache.felix.framework.cache.BundleArchive;
import org.apache.felix.framework.cache.JarContent;
import org.jspecify.annotations.NullMarked;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleException;
import org.osgi.framework.Constants;

/**
 * Lets several bundles show one location. Felix files each under a key of its own, which it takes for the location
 * only while it installs and uninstalls the bundle.
 */
@NullMarked
final class SharedLocations {
    private static final int MOST_FORMER_IDS = 1000;

    private final Map<Bundle, String> keys = new HashMap<>();
    private final Map<String, Deque<Bundle>> sharers = new HashMap<>();
    private final Map<Bundle, Long> turns = new HashMap<>();
    private final Map<Long, String> formerIds = new LinkedHashMap<>(16, 0.75f, true) {
        @Override
        protected boolean removeEldestEntry(Map.Entry<Long, String> eldest) {
            return size() > MOST_FORMER_IDS;
        }
    };
    private long installs;

    synchronized String newKey(String location) {
        return location + "#" + ++installs;
    }

    /**
     * Gives a bundle that was installed under a key the location that the key was made from.
     *
     * @param lookup finds the bundle that has had a location until now
     */
    synchronized void add(BundleImpl bundle, Function<String, @Nullable Bundle> lookup) {
        String key = bundle._getLocation();
        keys.put(bundle, key);
        Bundle predecessor = lookup.apply(location(key));
        turns.put(bundle, turn(requireNonNullElse(predecessor, bundle)));
        if (predecessor != null) {
            formerIds.put(predecessor.getBundleId(), location(key));
        }
        sharers.computeIfAbsent(location(key), absent -> new ArrayDeque<>(2)).add(bundle);
        show(bundle, location(key));
    }

    synchronized @Nullable Bundle newest(String location) {
        Deque<Bundle> all = sharers.get(location);
        return all == null ? null : all.peekLast();
    }

    /** Returns the id of the first bundle that had a bundle's location. */
    synchronized long turn(Bundle bundle) {
        return turns.getOrDefault(bundle, bundle.getBundleId());
    }

    /** Returns the location of a bundle that another has been installed beside, if it is among the latest such. */
    synchronized @Nullable String formerLocation(long id) {
        return formerIds.get(id);
    }

    /** Returns what an update without a stream reads, if the location is no URL; otherwise null, to leave it to Felix. */
    @Nullable
    InputStream ownJar(BundleImpl bundle) throws BundleException {
        try {
            return bundle.getLocation().startsWith("graft:")
                            && bundle.getHeaders("").get(Constants.BUNDLE_UPDATELOCATION) == null
                            && bundle.adapt(BundleRevisionImpl.class).getContent() instanceof JarContent jar
                    ? Files.newInputStream(jar.getFile().toPath())
                    : null;
        } catch (IOException e) {
            throw new BundleException("its jar cannot be read", BundleException.READ_ERROR, e);
        }
    }

    synchronized void showKey(BundleImpl bundle) {
        Optional.ofNullable(keys.get(bundle)).ifPresent(key -> show(bundle, key));
    }

    synchronized void showLocation(BundleImpl bundle) {
        Optional.ofNullable(keys.get(bundle)).ifPresent(key -> show(bundle, location(key)));
    }

    synchronized void remove(Bundle bundle) {
        vacate(bundle);
        turns.remove(bundle);
        keys.remove(bundle);
    }

    synchronized void vacate(Bundle bundle) {
        String key = keys.get(bundle);
        if (key != null) {
            sharers.computeIfPresent(
                    location(key), (location, all) -> all.remove(bundle) && all.isEmpty() ? null : all);
        }
    }

    private static String location(String key) {
        return key.substring(0, key.lastIndexOf('#'));
    }

    private static void show(BundleImpl bundle, String location) {
        BundleArchive archive = bundle.getArchive();
        try {
            Field field = BundleArchive.class.getDeclaredField("m_originalLocation");
            field.setAccessible(true);
            synchronized (archive) {
                field.set(archive, location);
            }
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException("this Felix keeps a bundle's location elsewhere", e);
        }
    }
}
