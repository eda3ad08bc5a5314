package dev.graft.benchmark.guest;

import dev.graft.api.Call;
import dev.graft.api.Command;
import dev.graft.runtime.dispatch.Caller;
import dev.graft.runtime.dispatch.Dispatcher;
import dev.graft.runtime.dispatch.Job;
import dev.graft.runtime.dispatch.Request;
import dev.graft.runtime.server.Server;
import dev.graft.settings.tree.Node.Mapping;
import dev.graft.settings.tree.Origin;
import dev.graft.settings.tree.Trees;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleActivator;
import org.osgi.framework.BundleContext;

/**
 * Three ways to call hello, each of which gives its output. This is all of the benchmark that knows the runtime's
 * classes, and it runs as a platform bundle in order to see them.
 */
public final class HelloCalls implements BundleActivator {
    /** The system property that carries the calls out of the framework. */
    static final String KEY = "benchmark.calls";

    @Override
    public void start(BundleContext context) {
        Callable<List<Supplier<String>>> calls = () -> List.of(
                direct(context),
                dispatched(Server.of(context), Map.of()),
                dispatched(Server.of(context), Map.of("name", "Ada")));
        System.getProperties().put(KEY, calls);
    }

    @Override
    public void stop(BundleContext context) {}

    private static Supplier<String> dispatched(Server server, Map<String, Object> options) {
        Dispatcher dispatcher = server.dispatcher();
        Path home = server.home().root();
        List<Mapping> layers =
                options.isEmpty() ? List.of() : List.of(Trees.mapping(options, new Origin("the body", 0, home)));
        return () -> {
            Output output = new Output();
            Job job = dispatcher.prepare(
                    new Request(false, "hello", List.of(), layers, List.of(), home, List.of(), false), output);
            job.run();
            if (job.answer().join().failure() != null) {
                throw new IllegalStateException(job.answer().join().failure());
            }
            return output.text.toString();
        };
    }

    @SuppressWarnings("unchecked") // The options are made from the command's own record.
    private static Supplier<String> direct(BundleContext context) throws Exception {
        Command<Record> hello = (Command<Record>)
                context.getService(context.getAllServiceReferences(Command.class.getName(), "(graft.name=hello)")[0]);
        Record options = (Record) hello.getClass()
                .getDeclaredClasses()[0]
                .getConstructor(String.class, String.class, int.class)
                .newInstance("world", "Hello", 1);
        return () -> {
            StringWriter text = new StringWriter();
            try {
                hello.run(options, new BareCall(new PrintWriter(text), InputStream.nullInputStream()));
            } catch (Exception e) {
                throw new IllegalStateException(e);
            }
            return text.toString();
        };
    }

    private static final class Output implements Caller {
        private final StringBuilder text = new StringBuilder();

        @Override
        public void output(String more) {
            text.append(more);
        }

        @Override
        public void event(Map<String, Object> event) {}

        @Override
        public InputStream input() {
            return InputStream.nullInputStream();
        }
    }

    private record BareCall(PrintWriter out, InputStream in) implements Call {
        @Override
        public void result(@Nullable Object value) {}

        @Override
        public void progress(long done, long total) {}

        @Override
        public void report(String series, double x, double y) {}

        @Override
        public void warn(String message) {}

        @Override
        public boolean cancelled() {
            return false;
        }

        @Override
        public <O extends Record> O latest(O options) {
            return options;
        }
    }
}
