package dev.graft.launcher;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.slf4j.LoggerFactory;

/** Gives a plugin's log listener a queue and a thread of its own. Those of one listener are equal, so that it can be removed. */
final class QueuedListener implements InvocationHandler {
    private static final int MOST_QUEUED = 10_000;

    private final Bundle owner;
    private final Object listener;
    private final Executor queue = new ThreadPoolExecutor(
            0,
            1,
            1,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(MOST_QUEUED),
            work -> Callbacks.thread(work, "the log"),
            new ThreadPoolExecutor.DiscardPolicy());
    private boolean reported;

    QueuedListener(Bundle owner, Object listener) {
        this.owner = owner;
        this.listener = listener;
    }

    @Override
    public @Nullable Object invoke(Object proxy, Method method, Object[] arguments) throws Throwable {
        if (method.getName().equals("equals")) {
            return arguments[0] != null
                    && Proxy.isProxyClass(arguments[0].getClass())
                    && Proxy.getInvocationHandler(arguments[0]) instanceof QueuedListener other
                    && other.listener.equals(listener);
        } else if (method.getDeclaringClass() == Object.class) {
            return method.invoke(listener);
        }
        queue.execute(() -> tell(method, arguments));
        return null;
    }

    private synchronized void tell(Method method, Object[] arguments) {
        try {
            if (owner.getState() > Bundle.RESOLVED) {
                method.invoke(listener, arguments);
            }
        } catch (ReflectiveOperationException e) {
            if (!reported) {
                LoggerFactory.getLogger("graft")
                        .error(
                                "the log listener of {} has failed, and may do so again unreported",
                                Callbacks.name(owner),
                                e.getCause());
            }
            reported = true;
        }
    }
}
