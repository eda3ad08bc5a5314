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
    private final Set<PluginInstance> droppers = ConcurrentHashMap.newKeySet();
    // Stands for a dropper that is gone, which must not be pinned.
    private volatile boolean droppedEarlier;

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
            others.stream().filter(library -> holdsAnyOf(Stream.of(library))).forEach(user.wiring()::borrow);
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
        List<PluginInstance> providers = some.toList();
        Set<Bundle> bundles = providers.stream().map(PluginInstance::bundle).collect(toSet());
        // Plugins are swapped all the time, so only a library's going is worth losing an object on suspicion.
        boolean suspicious = providers.stream().anyMatch(PluginInstance::lends);
        // The code of an earlier version, such as a lambda, goes on using the libraries that that had.
        Predicate<Bundle> earlier = bundle -> bundle.getState() == Bundle.UNINSTALLED
                || users.stream()
                        .anyMatch(user -> user.isHalted() && user.bundle().equals(bundle));
        Predicate<Bundle> old = bundle -> bundles.contains(bundle) || (suspicious && earlier.test(bundle));
        return !bundles.isEmpty()
                && (ObjectGraph.reaches(type, old, suspicious) || ObjectGraph.reaches(value, old, suspicious));
    }

    /** Takes it from a version. The others that have fetched it keep it. */
    void dropFor(PluginInstance version) {
        noteLibraries();
        droppers.add(version);
        users.remove(version);
    }

    /** Tells whether a version may get it. */
    boolean isOfferedTo(PluginInstance version) {
        return users.contains(version) || !(droppers.contains(version) || isDropped());
    }

    /** Tells whether a version that went live has dropped it, and none that is live now has carried it on. */
    boolean isDropped() {
        return (droppedEarlier
                        || droppers.stream()
                                .anyMatch(dropper -> !dropper.state().isStaged() && !dropper.isRejected()))
                && !hasLiveUser();
    }

    /** Tells whether a drop of it stands or falls with the change under way. */
    boolean isDropStaged() {
        return droppers.stream().anyMatch(dropper -> dropper.state().isStaged());
    }

    /** Lets go of the droppers that are gone. */
    void settleDrops() {
        List<PluginInstance> gone = droppers.stream()
                .filter(dropper -> dropper.state() == VersionState.GONE)
                .toList();
        droppedEarlier = (droppedEarlier || gone.stream().anyMatch(dropper -> !dropper.isRejected())) && !hasLiveUser();
        gone.forEach(droppers::remove);
    }

    /** Ranks it for a version that may get several: first its own, then the live version's. */
    int rankFor(PluginInstance version) {
        return users.contains(version) ? 0 : hasLiveUser() ? 1 : 2;
    }

    private boolean hasLiveUser() {
        return users.stream().anyMatch(user -> user.state().isLive());
    }

    /** Tells whether only rejected versions have fetched it. */
    boolean isOnlyOfRejected() {
        return !users.isEmpty() && users.stream().allMatch(PluginInstance::isRejected);
    }

    /** Tells whether a version that has fetched it still runs. */
    boolean isInUse() {
        return users.stream().anyMatch(user -> !user.isHalted() || user.bundle().getState() > Bundle.RESOLVED);
    }
}
