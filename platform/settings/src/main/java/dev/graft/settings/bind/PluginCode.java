package dev.graft.settings.bind;

import dev.graft.api.CommandException;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/** How a plugin's code is called, and how its failures are put into words. */
public final class PluginCode {
    private PluginCode() {}

    /** Runs the code with the plugin's class loader as the context class loader. */
    public static <T> T call(@Nullable ClassLoader loader, Callable<T> code) throws Exception {
        Thread thread = Thread.currentThread();
        ClassLoader before = thread.getContextClassLoader();
        thread.setContextClassLoader(loader);
        try {
            return code.call();
        } finally {
            thread.setContextClassLoader(before);
        }
    }

    /** Returns a failure's message, with its class and root cause where the message is not meant for users. */
    public static String reason(Throwable failure) {
        Throwable cause = failure.getCause();
        if (cause != null
                && (failure.getMessage() == null || failure.getMessage().equals(cause.toString()))) {
            return reason(cause);
        }
        String message = failure.getMessage();
        if (message != null && (failure instanceof CommandException || failure instanceof IllegalArgumentException)) {
            return message;
        }
        Throwable root = failure;
        for (int i = 0; i < 20 && root.getCause() != null; i++) {
            root = root.getCause();
        }
        return name(failure) + (root.equals(failure) ? "" : ", caused by " + name(root));
    }

    private static String name(Throwable failure) {
        return failure.getClass().getSimpleName() + (failure.getMessage() == null ? "" : ": " + failure.getMessage());
    }
}
