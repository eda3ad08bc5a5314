package dev.graft.cli.launch;

import java.lang.reflect.Proxy;
import java.util.List;
import org.slf4j.LoggerFactory;

/** The signals that ask a server to stop or to reload. Left to Java, they would start the plugins' shutdown hooks at once. */
final class Signals {
    private Signals() {}

    static void on(List<String> names, Runnable action) {
        try {
            // The compiler refuses these two by name, though the JDK keeps them for this very use.
            Class<?> signal = Class.forName("sun.misc.Signal");
            Class<?> handler = Class.forName("sun.misc.SignalHandler");
            Object proxy = Proxy.newProxyInstance(
                    Signals.class.getClassLoader(), new Class<?>[] {handler}, (self, method, arguments) -> {
                        action.run();
                        return null;
                    });
            for (String name : names) {
                signal.getMethod("handle", signal, handler)
                        .invoke(null, signal.getConstructor(String.class).newInstance(name), proxy);
            }
        } catch (ReflectiveOperationException e) {
            LoggerFactory.getLogger("graft")
                    .warn("a signal will end the server out of order: {}", String.valueOf(e.getCause()));
        }
    }
}
