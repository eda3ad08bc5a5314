package dev.graft.runtime.requests;

import static java.util.Objects.requireNonNullElse;

import dev.graft.felix.StandIns;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.plugin.ServiceReferences;
import dev.graft.runtime.plugin.Task;
import dev.graft.settings.layers.Secrets;
import java.io.InterruptedIOException;
import java.lang.reflect.Method;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceReference;
import org.slf4j.LoggerFactory;

/**
 * One servlet whiteboard, into which Graft puts a {@code Preprocessor} that sees every request first. Graft does not have
 * the Servlet API, in either of its names, and so goes by reflection.
 */
public final class Whiteboard {
    private static final String ENTRANCE = "graft.entrance";
    private static final int EXCEPTION_ON_INIT = 4;
    private static final int SERVICE_NOT_GETTABLE = 5;
    private static final Set<Integer> FAULTS_OF_THE_SERVICE = Set.of(EXCEPTION_ON_INIT, SERVICE_NOT_GETTABLE);

    private final PluginInstance owner;
    private final ServiceReference<?> runtime;
    private final ServletRequests requests;
    private final Secrets secrets;
    private volatile @Nullable ServiceReference<?> entrance;

    Whiteboard(PluginInstance owner, ServiceReference<?> runtime, ServletRequests requests, Secrets secrets) {
        this.secrets = secrets;
        this.owner = owner;
        this.runtime = runtime;
        this.requests = requests;
    }

    static boolean isRuntime(ServiceReference<?> service) {
        return WhiteboardServices.hasType(service, ".runtime.HttpServiceRuntime");
    }

    static boolean isEntrance(ServiceReference<?> service) {
        return service.getProperty(ENTRANCE) != null;
    }

    PluginInstance owner() {
        return owner;
    }

    boolean endsWith(ServiceReference<?> service) {
        return service.equals(requireNonNullElse(entrance, runtime));
    }

    /** Registers the preprocessor in the whiteboard's name, so that it is of that one's classes and goes with them. */
    void open() {
        String name = ServiceReferences.types(runtime).stream()
                .filter(type -> type.endsWith(".runtime.HttpServiceRuntime"))
                .findFirst()
                .orElseThrow()
                .replace("runtime.HttpServiceRuntime", "whiteboard.Preprocessor");
        String failure = Task.attempt(() -> {
            Class<?> type = owner.bundle().loadClass(name);
            entrance = owner.bundle()
                    .getBundleContext()
                    .registerService(
                            name,
                            StandIns.of(new Object(), List.of(type), new Entrance(type)),
                            FrameworkUtil.asDictionary(
                                    Map.of(ENTRANCE, true, Constants.SERVICE_RANKING, Integer.MAX_VALUE)))
                    .getReference();
        });
        if (!failure.isEmpty()) {
            LoggerFactory.getLogger("graft")
                    .warn("the requests that {} serves are not held during changes: {}", owner, failure);
        }
    }

    private final class Entrance implements StandIns.Interceptor {
        private final Method servletPath;
        private final Method pathInfo;
        private final Method dispatcherType;
        private final Method isAsyncStarted;
        private final Method asyncContext;
        private final Method addListener;
        private final Method doFilter;
        private final ServletFailures failures;

        Entrance(Class<?> preprocessor) throws ReflectiveOperationException {
            Class<?> filter = preprocessor.getInterfaces()[0];
            ClassLoader loader = filter.getClassLoader();
            String api = filter.getPackageName();
            Class<?> request = loader.loadClass(api + ".http.HttpServletRequest");
            failures = new ServletFailures(loader, api, secrets::scrub);
            servletPath = request.getMethod("getServletPath");
            pathInfo = request.getMethod("getPathInfo");
            dispatcherType = request.getMethod("getDispatcherType");
            isAsyncStarted = request.getMethod("isAsyncStarted");
            asyncContext = request.getMethod("getAsyncContext");
            addListener =
                    asyncContext.getReturnType().getMethod("addListener", loader.loadClass(api + ".AsyncListener"));
            doFilter = loader.loadClass(api + ".FilterChain")
                    .getMethod(
                            "doFilter",
                            loader.loadClass(api + ".ServletRequest"),
                            loader.loadClass(api + ".ServletResponse"));
        }

        @Override
        public @Nullable Object call(Method method, Object[] arguments) throws Throwable {
            if (arguments.length < 3) {
                return null;
            }
            Object request = arguments[0];
            String path = Objects.toString(servletPath.invoke(request), "")
                    .concat(Objects.toString(pathInfo.invoke(request), ""));
            ServletRequests.Served served;
            try {
                served = requests.begin(
                        Whiteboard.this,
                        path,
                        () -> String.valueOf(dispatcherType.invoke(request)).equals("REQUEST"));
            } catch (InterruptedException e) {
                throw new InterruptedIOException("the whiteboard stops");
            }
            boolean goesOn = false;
            String failure = null;
            try {
                served.pass(doFilter, arguments[2], request, arguments[1]);
                goesOn = (Boolean) isAsyncStarted.invoke(request)
                        && Task.attempt(() -> follow(
                                        asyncContext.invoke(request),
                                        () -> served.end(failures.of(request, arguments[1]))))
                                .isEmpty();
                failure = goesOn ? null : failures.of(request, arguments[1]);
            } catch (Throwable thrown) {
                failure = failures.of(thrown);
                throw thrown;
            } finally {
                if (!goesOn) {
                    served.end(failure);
                }
            }
            return null;
        }

        /** An asynchronous request ends when it is complete. A listener must join each of its cycles anew. */
        private void follow(Object context, Runnable end) throws ReflectiveOperationException {
            addListener.invoke(
                    context, StandIns.of(end, List.of(addListener.getParameterTypes()[0]), (event, given) -> {
                        if (event.getName().equals("onComplete")) {
                            end.run();
                        } else if (event.getName().equals("onStartAsync")) {
                            follow(
                                    given[0].getClass()
                                            .getMethod("getAsyncContext")
                                            .invoke(given[0]),
                                    end);
                        }
                        return null;
                    }));
        }
    }

    /** Names the servlets and filters among some services that it has tried and failed to start. It runs plugins' code. */
    public Map<ServiceReference<?>, String> failures(Collection<ServiceReference<?>> services)
            throws ReflectiveOperationException {
        BundleContext context = owner.bundle().getBundleContext();
        Map<ServiceReference<?>, String> failures = new HashMap<>();
        ServiceReference<?> current = ServiceReferences.registered(owner.bundle()).stream()
                .filter(Whiteboard::isRuntime)
                .findFirst()
                .orElse(runtime);
        Object service = context.getService(current);
        if (service == null) {
            return failures;
        }
        try {
            Object all = service.getClass().getMethod("getRuntimeDTO").invoke(service);
            for (String kind : List.of("Servlet", "Filter")) {
                for (Object failed : (Object[]) field(all, "failed" + kind + "DTOs")) {
                    for (ServiceReference<?> one : services) {
                        if (field(failed, "serviceId").equals(one.getProperty(Constants.SERVICE_ID))
                                && FAULTS_OF_THE_SERVICE.contains(field(failed, "failureReason"))) {
                            failures.put(one, kind.toLowerCase(Locale.ROOT));
                        }
                    }
                }
            }
        } finally {
            context.ungetService(current);
        }
        return failures;
    }

    private static Object field(Object dto, String name) throws ReflectiveOperationException {
        return dto.getClass().getField(name).get(dto);
    }
}
