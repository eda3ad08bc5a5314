package dev.graft.runtime.classpath;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import dev.graft.felix.FrameworkControl;
import dev.graft.runtime.plan.Libraries;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.store.revision.Content;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleReference;
import org.osgi.framework.wiring.BundleWiring;

/** Tells each plugin's class loader which libraries it has, on its side of the change under way. */
public final class ClassPaths implements FrameworkControl.ClassPath {
    private static final String SERVICES = "/META-INF/services/";

    private final Function<Bundle, @Nullable PluginInstance> instances;
    private final Predicate<Bundle> isPlatform;
    private final Map<PluginInstance, Set<String>> services = Collections.synchronizedMap(new WeakHashMap<>());
    private volatile Side live = new Side(Map.of(), Content.EMPTY);
    private volatile Side staged = live;

    public ClassPaths(Function<Bundle, @Nullable PluginInstance> instances, Predicate<Bundle> isPlatform) {
        this.instances = instances;
        this.isPlatform = isPlatform;
    }

    /** The plugins of one revision. Nothing is worked out until one of them looks for something. */
    private final class Side {
        final Map<String, PluginInstance> members;
        final Content content;
        final Map<String, List<PluginInstance>> known = new ConcurrentHashMap<>();
        volatile @Nullable Libraries decided;

        Side(Map<String, PluginInstance> members, Content content) {
            this.members = members;
            this.content = content;
        }

        List<PluginInstance> librariesOf(String id) {
            PluginInstance member = members.get(id);
            List<PluginInstance> found = member == null ? List.of() : known.get(id);
            if (found == null) {
                found = libraries().of(id, requireNonNull(member).wiring().preferred()).stream()
                        .map(members::get)
                        .toList();
                known.put(id, found);
            }
            return found;
        }

        private Libraries libraries() {
            Libraries libraries = decided;
            if (libraries == null) {
                Map<String, Libraries.Jar> jars = new HashMap<>();
                members.forEach((id, member) -> {
                    if (member.bundle().getState() >= Bundle.RESOLVED) {
                        jars.put(id, describe(member));
                    }
                });
                libraries = new Libraries(jars, content);
                decided = libraries;
            }
            return libraries;
        }
    }

    private Libraries.Jar describe(PluginInstance instance) {
        Set<String> offered = instance.lends() ? services(instance) : Set.of();
        return new Libraries.Jar(
                instance.plugin(),
                instance.lends(),
                instance.wiring().wires().keySet().stream()
                        .map(provider -> provider.plugin().id())
                        .collect(toSet()),
                instance.exports(),
                offered,
                offered.stream()
                        .anyMatch(name ->
                                ClassLoader.getPlatformClassLoader().getResource(name.replace('.', '/') + ".class")
                                        != null));
    }

    /** Returns the paths below a version's {@code META-INF/services}. */
    public Set<String> services(PluginInstance instance) {
        Set<String> found = services.get(instance);
        if (found == null) {
            BundleWiring wiring = instance.bundle().adapt(BundleWiring.class);
            found = Stream.ofNullable(
                            wiring == null ? null : wiring.findEntries(SERVICES, "*", BundleWiring.FINDENTRIES_RECURSE))
                    .flatMap(List::stream)
                    .map(url -> url.getPath().substring(SERVICES.length()))
                    .filter(path -> !path.endsWith("/"))
                    .collect(toSet());
            services.put(instance, found);
        }
        return found;
    }

    /** Names the plugins that are to run if the change under way goes live, by id. */
    public void stage(Map<String, PluginInstance> next, Content content) {
        staged = new Side(Map.copyOf(next), content);
    }

    /** Names the plugins that are live from now on, by id, and ends a change. */
    public void settle(Map<String, PluginInstance> now, Content content) {
        live = new Side(now, content);
        staged = live;
    }

    /** Returns a version's libraries. One that has been retired keeps what it uses, and else has its successor's. */
    public List<PluginInstance> librariesOf(PluginInstance seeker) {
        String id = seeker.plugin().id();
        Side side = seeker.state().isStaged() ? staged : live;
        return seeker.equals(side.members.get(id))
                ? side.librariesOf(id)
                : oneOfEachName(
                        seeker, seeker.needs().stream().filter(PluginInstance::lends), side.librariesOf(id).stream());
    }

    private static List<PluginInstance> oneOfEachName(
            PluginInstance seeker, Stream<PluginInstance> first, Stream<PluginInstance> then) {
        Set<String> names = new HashSet<>(Set.of(seeker.plugin().name()));
        return Stream.concat(first, then)
                .filter(library -> names.add(library.plugin().name()))
                .toList();
    }

    /** Returns the version that this thread works for. */
    Optional<PluginInstance> caller() {
        return Stream.iterate(Thread.currentThread().getContextClassLoader(), Objects::nonNull, ClassLoader::getParent)
                .filter(BundleReference.class::isInstance)
                .findFirst()
                .map(loader -> instances.apply(((BundleReference) loader).getBundle()));
    }

    @Override
    public boolean covers(Bundle seeker) {
        return !isPlatform.test(seeker);
    }

    /** A library also has those of the plugin that it works for, but never that plugin, which it would outlive. */
    @Override
    public List<Bundle> libraries(Bundle bundle) {
        PluginInstance seeker = instances.apply(bundle);
        if (seeker == null) {
            return List.of();
        }
        Stream<PluginInstance> callers = caller().filter(caller -> seeker.lends() && !caller.equals(seeker)).stream()
                .flatMap(caller -> Stream.concat(
                        Stream.of(caller).filter(one -> one.plugin().library()), librariesOf(caller).stream()));
        return oneOfEachName(seeker, librariesOf(seeker).stream(), callers).stream()
                .map(PluginInstance::bundle)
                .toList();
    }

    @Override
    public void borrowed(Bundle seeker, Bundle lender) {
        PluginInstance borrower = instances.apply(seeker);
        PluginInstance owner = instances.apply(lender);
        if (borrower != null && owner != null && borrower.wiring().borrow(owner)) {
            Stream.concat(live.members.values().stream(), staged.members.values().stream())
                    .filter(user -> user.needs().contains(borrower))
                    .forEach(each -> each.wiring().resolved());
        }
    }

    @Override
    public @Nullable Class<?> shared(String name) {
        return name.equals(SharedDriver.NAME) ? SharedDriver.class : null;
    }
}
