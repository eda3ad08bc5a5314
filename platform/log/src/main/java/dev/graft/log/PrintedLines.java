package dev.graft.log;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.util.Dictionary;
import java.util.Formatter;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleReference;
import org.osgi.framework.Constants;

/** Makes entries of what is printed to the standard streams, under the name of the bundle that prints it. */
final class PrintedLines {
    private static final int LONGEST = 1 << 16;

    private final Log log;
    private final Map<Printer, ByteArrayOutputStream> begun = new HashMap<>();
    private final Set<Printer> idle = new HashSet<>();

    private record Printer(String name, Log.Threshold level) {}

    PrintedLines(Log log) {
        this.log = log;
    }

    PrintStream stream(Log.Threshold level) {
        OutputStream lines = new OutputStream() {
            @Override
            public void write(int single) {
                write(new byte[] {(byte) single}, 0, 1);
            }

            @Override
            public void write(byte[] bytes, int offset, int length) {
                take(new Printer(printingBundle(), level), bytes, offset, length);
            }
        };
        return new PrintStream(lines, false, UTF_8) {
            /** One plugin must not silence the others. */
            @Override
            public void close() {}

            @Override
            public PrintStream format(String format, Object... arguments) {
                return format(Locale.getDefault(Locale.Category.FORMAT), format, arguments);
            }

            /** The JDK would call the arguments' code while it holds the stream's lock. */
            @Override
            public PrintStream format(Locale locale, String format, Object... arguments) {
                print(new Formatter(locale).format(format, arguments));
                return this;
            }
        };
    }

    /** Returns the nearest plugin on the stack, or else the one whose thread this is, or else the nearest library. */
    private static String printingBundle() {
        Stream<@Nullable ClassLoader> context = Stream.of(Thread.currentThread().getContextClassLoader());
        return StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE)
                .walk(frames -> Stream.concat(
                                frames.map(frame -> frame.getDeclaringClass().getClassLoader()), context)
                        .filter(BundleReference.class::isInstance)
                        .map(loader -> ((BundleReference) requireNonNull(loader)).getBundle())
                        .reduce((inner, outer) -> isPlugin(inner) || !isPlugin(outer) ? inner : outer))
                .map(Bundle::getSymbolicName)
                .orElse("java");
    }

    private static boolean isPlugin(Bundle bundle) {
        Dictionary<String, String> headers = bundle.getHeaders("");
        return !bundle.getLocation().startsWith("reference:")
                && (headers.get(Constants.BUNDLE_ACTIVATOR) != null || headers.get("Service-Component") != null);
    }

    private synchronized void take(Printer printer, byte[] bytes, int offset, int length) {
        idle.remove(printer);
        int start = offset;
        for (int i = offset; i < offset + length; i++) {
            if (bytes[i] == '\n' || i == offset + length - 1) {
                ByteArrayOutputStream line = begun.computeIfAbsent(printer, absent -> new ByteArrayOutputStream());
                line.write(bytes, start, i + 1 - start);
                start = i + 1;
                if (bytes[i] == '\n' || line.size() >= LONGEST) {
                    finish(printer);
                }
            }
        }
    }

    private void finish(Printer printer) {
        ByteArrayOutputStream line = begun.remove(printer);
        if (line != null && !line.toString(UTF_8).isBlank()) {
            log.write(printer.level(), printer.name(), line.toString(UTF_8), null);
        }
    }

    /** Logs the lines that have not grown since the last call. */
    synchronized void finishIdleLines() {
        idle.forEach(this::finish);
        idle.clear();
        idle.addAll(begun.keySet());
    }

    synchronized void finishLines() {
        List.copyOf(begun.keySet()).forEach(this::finish);
    }
}
