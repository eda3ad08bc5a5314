package dev.graft.runtime.requests;

import static java.util.Objects.requireNonNullElse;
import static java.util.Objects.requireNonNullElseGet;
import static java.util.stream.Collectors.toSet;

import dev.graft.felix.StandIns;
import dev.graft.runtime.dispatch.RunningCall;
import dev.graft.runtime.dispatch.RunningCalls;
import dev.graft.runtime.plan.VersionState;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.routing.RoutingTable;
import dev.graft.runtime.tally.Tallies;
import dev.graft.runtime.tally.Tally;
import dev.graft.settings.layers.Secrets;
import java.lang.reflect.Method;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.AllServiceListener;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.ServiceEvent;
import org.osgi.framework.ServiceReference;

/**
 * Makes a call of each request to a servlet whiteboard. A request only notes its path. Whose servlet that leads to is
 * worked out when a change wants to know, so that it costs a request next to nothing.
 */
public final class ServletRequests {
    private static final Duration LOOK = Duration.ofMillis(5);

    private final RunningCalls calls;
    private final Tallies tallies;
    private final Secrets secrets;
    private final Supplier<RoutingTable> live;
    private final Function<@Nullable Bundle, @Nullable PluginInstance> instances;
    private final Map<ServiceReference<?>, PluginInstance> services = new ConcurrentHashMap<>();
    private final Map<ServiceReference<?>, UrlMapping<PluginInstance>> resources = new ConcurrentHashMap<>();
    private volatile List<UrlMapping<PluginInstance>> resourcePaths = List.of();
    private final Map<Bundle, Whiteboard> whiteboards = new ConcurrentHashMap<>();
    private final FailedServlets failed = new FailedServlets(services, whiteboards.values());
    private volatile Supplier<List<UrlMapping<PluginInstance>>> mappings = List::of;
    // While calls are held, the mappings from before. A servlet that has gone for a moment is still among them.
    private volatile @Nullable List<UrlMapping<PluginInstance>> frozen;

    public ServletRequests(
            BundleContext context,
            RunningCalls calls,
            Tallies tallies,
            Secrets secrets,
            Supplier<RoutingTable> live,
            Function<@Nullable Bundle, @Nullable PluginInstance> instances) {
        this.calls = calls;
        this.tallies = tallies;
        this.secrets = secrets;
        this.live = live;
        this.instances = instances;
        context.addServiceListener((AllServiceListener) this::changed);
    }

    private void changed(ServiceEvent event) {
        ServiceReference<?> service = event.getServiceReference();
        PluginInstance owner = instances.apply(service.getBundle());
        if (event.getType() == ServiceEvent.UNREGISTERING) {
            if (services.remove(service) != null) {
                forgetMappings();
            }
            whiteboards.values().removeIf(whiteboard -> whiteboard.endsWith(service));
            follow(service, Optional.empty());
        } else if (owner != null && JaxRsPaths.isResource(service)) {
            follow(service, JaxRsPaths.mapping(service, owner));
        } else if (owner != null && WhiteboardServices.isForServlets(service) && !Whiteboard.isEntrance(service)) {
            services.put(service, owner);
            forgetMappings();
        } else if (owner != null && Whiteboard.isRuntime(service) && !whiteboards.containsKey(owner.bundle())) {
            Whiteboard whiteboard = new Whiteboard(owner, service, this, secrets);
            whiteboards.put(owner.bundle(), whiteboard);
            whiteboard.open();
            failed.changed();
        }
    }

    private void follow(ServiceReference<?> resource, Optional<UrlMapping<PluginInstance>> mapping) {
        if (mapping.isPresent() || resources.containsKey(resource)) {
            synchronized (resources) {
                resources.compute(resource, (same, old) -> mapping.orElse(null));
                resourcePaths = List.copyOf(resources.values());
            }
        }
    }

    private void forgetMappings() {
        failed.changed();
        AtomicReference<@Nullable List<UrlMapping<PluginInstance>>> known = new AtomicReference<>();
        mappings = () -> {
            List<UrlMapping<PluginInstance>> found = known.get();
            if (found == null) {
                found = WhiteboardServices.mappings(services);
                known.set(found);
            }
            return found;
        };
    }

    /** Returns the whiteboard that a bundle is, if it is one. */
    public Optional<Whiteboard> whiteboard(Bundle bundle) {
        return Optional.ofNullable(whiteboards.get(bundle));
    }

    /** Tells whether a version has a part in any request. */
    public boolean serves(PluginInstance instance) {
        return services.containsValue(instance);
    }

    /** Returns by the name of its tally each servlet of the versions that stay, with those that see its requests. */
    public Map<String, Set<PluginInstance>> servlets() {
        List<UrlMapping<PluginInstance>> all =
                Stream.concat(mappings.get().stream(), resourcePaths.stream()).toList();
        Map<String, Set<PluginInstance>> servlets = new TreeMap<>();
        for (UrlMapping<PluginInstance> one : all) {
            if (one.servlet()
                    && !one.owner().state().isOutgoing()
                    && !one.owner().isHalted()) {
                Set<PluginInstance> owners = servlets.computeIfAbsent(one.counted(), absent -> new HashSet<>());
                owners.add(one.owner());
                all.stream()
                        .filter(other -> !other.servlet() && other.context().equals(one.context()))
                        .forEach(other -> owners.add(other.owner()));
            }
        }
        return servlets;
    }

    public List<String> problems() {
        return failed.problems();
    }

    /** Has new requests look for gates from now on, and fixes whom the running ones use. */
    public synchronized void hold() {
        if (frozen == null) {
            frozen = mappings.get();
            calls.all().forEach(RunningCall::owners);
        }
    }

    public synchronized void release() {
        frozen = null;
    }

    /**
     * Tells whether a call can go on though the whiteboard drops the services of some versions. A request that is within a
     * servlet can, unless it has come through a filter or a context of theirs.
     */
    public static boolean outlasts(RunningCall call, Set<PluginInstance> leaving) {
        return !(call instanceof Served request)
                || (request.met().stream().noneMatch(mapping -> !mapping.servlet() && leaving.contains(mapping.owner()))
                        && request.isInServlet());
    }

    /** Begins a request as soon as its plugins take calls. One that is dispatched again is part of a running one. */
    Served begin(Whiteboard whiteboard, String path, Callable<Boolean> isFirstDispatch) throws Exception {
        while (true) {
            Served request = new Served(whiteboard.owner(), path);
            calls.add(request);
            PluginInstance closed =
                    frozen == null && !whiteboard.owner().state().isStaged()
                            ? null
                            : request.owners().stream()
                                    .filter(owner -> owner.gate() != null
                                            || whiteboard.owner().state() == VersionState.STAGED)
                                    .findAny()
                                    .orElse(null);
            if (closed == null || !isFirstDispatch.call()) {
                request.routes = live.get();
                UrlMapping<PluginInstance> servlet = UrlMapping.best(mappings.get(), path);
                UrlMapping<PluginInstance> resource =
                        servlet != null && servlet.pattern().equals("/*") ? UrlMapping.best(resourcePaths, path) : null;
                servlet = resource != null ? resource : servlet;
                request.tally = servlet == null || calls.current() != null ? null : tallies.of(servlet.counted());
                return request;
            }
            calls.remove(request);
            try {
                requireNonNullElseGet(closed.gate(), CompletableFuture<Void>::new)
                        .get((closed.gate() == null ? 1 : 200) * LOOK.toMillis(), TimeUnit.MILLISECONDS);
            } catch (ExecutionException | TimeoutException stillClosed) {
                // It is looked at again.
            }
        }
    }

    /** One request, from its way in until its answer is complete. */
    final class Served implements RunningCall {
        private final long begun = System.nanoTime();
        private final Thread thread = Thread.currentThread();
        private final PluginInstance whiteboard;
        private final String path;
        private volatile RoutingTable routes = live.get();
        private volatile @Nullable List<UrlMapping<PluginInstance>> met;
        private volatile boolean returned;
        private volatile @Nullable Tally tally;

        private Served(PluginInstance whiteboard, String path) {
            this.whiteboard = whiteboard;
            this.path = path;
        }

        private List<UrlMapping<PluginInstance>> met() {
            List<UrlMapping<PluginInstance>> known = met;
            if (known == null) {
                // A version that had left when it began is not the one that has got it, and one that is hidden is none
                // yet.
                Stream<List<UrlMapping<PluginInstance>>> sides =
                        Stream.of(requireNonNullElse(frozen, List.of()), mappings.get());
                known = sides.map(all -> all.stream()
                                .filter(one -> one.owner().wasOpenAt(begun)
                                        || one.owner().gate() != null)
                                .filter(one -> !one.owner().state().isStaged()
                                        || one.owner().gate() != null)
                                .toList())
                        .flatMap(all -> UrlMapping.met(all, path).stream())
                        .toList();
                met = known;
            }
            return known;
        }

        @Override
        public Set<PluginInstance> owners() {
            return Stream.concat(Stream.of(whiteboard), met().stream().map(UrlMapping::owner))
                    .collect(toSet());
        }

        /** The whiteboard's own servlet lies below this on the stack, and a plugin's above. */
        private boolean isInServlet() {
            List<StackTraceElement> stack = List.of(thread.getStackTrace());
            List<StackTraceElement> above = stack.stream()
                    .takeWhile(frame -> !frame.getClassName().equals(Served.class.getName()))
                    .toList();
            return returned
                    || (above.size() < stack.size()
                            && above.stream()
                                    .anyMatch(frame -> frame.getMethodName().equals("service")));
        }

        @Override
        public long begun() {
            return begun;
        }

        @Override
        public RoutingTable routes() {
            return routes;
        }

        /** Passes it on to the whiteboard, as this thread's call. */
        void pass(Method doFilter, Object chain, Object request, Object response) throws Throwable {
            RunningCall outer = calls.enter(this);
            try {
                StandIns.invoke(chain, doFilter, new Object[] {request, response});
            } finally {
                returned = true;
                calls.enter(outer);
            }
        }

        /** @param failure why the servlet has failed; null if it has not */
        void end(@Nullable String failure) {
            calls.remove(this);
            Tally own = tally;
            if (own != null && failure == null) {
                own.served();
            } else if (own != null && failure != null) {
                own.failed(failure);
            }
        }
    }
}
