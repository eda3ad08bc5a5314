package dev.graft.runtime.plugin;

import static java.util.function.Predicate.not;
import static java.util.stream.Collectors.toSet;

import dev.graft.runtime.plan.VersionState;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;

/** One object in a workspace, with the versions that have fetched it and the libraries that those ran on. */
final class KeptObject {
    final Class<?> type;
    final Object value;
    private final Set<PluginInstance> users = ConcurrentHashMap.newKeySet();
    private final Set<PluginInstance> libraries = ConcurrentHashMap.newKeySet();

    KeptObject(Class<?> type, Object value) {
        this.type = type;
        this.value = value;
    }

    /** Hands it to a version, which from then on depends on the libraries within it as its earlier users did. */
    void handTo(PluginInstance user) {
        if (users.add(user)) {
            if (!(value instanceof Number || value instanceof CharSequence)) {
                user.keepsObjects();
            }
            noteLibraries();
            List<PluginInstance> others = libraries.stream()
                    .filter(library -> !user.needs().contains(library) && !library.isPastFor(user))
                    .toList();
            others.stream().filter(library -> holdsAnyOf(Stream.of(library))).forEach(user::borrow);
        }
    }

    private void noteLibraries() {
        users.forEach(user -> user.needs().stream().filter(not(user::equals)).forEach(libraries::add));
    }

    /** Tells whether it holds objects of a library that a version has left behind. */
    boolean isStaleFor(PluginInstance version) {
        if (users.contains(version)) {
            return false;
        }
        noteLibraries();
        return holdsAnyOf(libraries.stream()
                .filter(library -> !version.needs().contains(library)
                        && (library.isPastFor(version)
                                || version.needs().stream()
                                        .anyMatch(used -> used.plugin()
                                                .name()
                                                .equals(library.plugin().name())))));
    }

    /** Lets go of the versions that are gone, and tells whether it holds objects of one. */
    boolean outlivesItsClasses() {
        noteLibraries();
        users.removeIf(user -> user.state() == VersionState.GONE);
        List<PluginInstance> gone = libraries.stream()
                .filter(library -> library.state() == VersionState.GONE)
                .toList();
        gone.forEach(libraries::remove);
        return holdsAnyOf(gone.stream());
    }

    private boolean holdsAnyOf(Stream<PluginInstance> some) {
        Set<Bundle> bundles = some.map(PluginInstance::bundle).collect(toSet());
        // The code of an earlier version, such as a lambda, goes on using the libraries that that had.
        Predicate<Bundle> old = bundle -> bundles.contains(bundle)
                || bundle.getState() == Bundle.UNINSTALLED
                || users.stream()
                        .anyMatch(user -> user.isHalted() && user.bundle().equals(bundle));
        return !bundles.isEmpty() && (ObjectGraph.reaches(type, old) || ObjectGraph.reaches(value, old));
    }

    /** Tells whether a version that has fetched it still runs. */
    boolean isInUse() {
        return users.stream().anyMatch(user -> !user.isHalted() || user.bundle().getState() > Bundle.RESOLVED);
    }
}
