package dev.graft.benchmark.guest;

import dev.graft.access.Rights;
import dev.graft.api.Call;
import dev.graft.api.Command;
import dev.graft.runtime.Caller;
import dev.graft.runtime.Calls;
import dev.graft.runtime.Job;
import dev.graft.runtime.Request;
import dev.graft.runtime.Server;
import dev.graft.settings.tree.Node.Mapping;
import dev.graft.settings.tree.Origin;
import dev.graft.settings.tree.Trees;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;

/** Calls hello directly, and through the dispatcher. */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init") // JMH sets the fields up.
public class DispatchBenchmark {
    @Param({"Direct", "Dispatched", "Dispatched with an option"})
    public String way;

    private Callable<String> hello;

    @Setup
    public void prepare() throws Exception {
        BundleContext context = FrameworkUtil.getBundle(getClass()).getBundleContext();
        hello = switch (way) {
            case "Direct" -> direct(context);
            case "Dispatched" -> dispatched(Server.of(context).calls(), Map.of());
            default -> dispatched(Server.of(context).calls(), Map.of("name", "Ada"));
        };
        if (!call().equals(way.endsWith("option") ? "Hello, Ada!\n" : "Hello, world!\n")) {
            throw new IllegalStateException("hello printed \"" + call() + "\"");
        }
    }

    @Benchmark
    public String call() throws Exception {
        return hello.call();
    }

    private static Callable<String> dispatched(Calls dispatcher, Map<String, Object> options) {
        Path home = Path.of("").toAbsolutePath();
        List<Mapping> layers =
                options.isEmpty() ? List.of() : List.of(Trees.mapping(options, new Origin("the body", 0, home)));
        return () -> {
            Output output = new Output(new StringBuilder(), InputStream.nullInputStream());
            Job job = dispatcher.prepare(
                    new Request(false, "hello", List.of(), layers, List.of(), home, Optional.empty(), Rights.OWNER),
                    output);
            job.run();
            if (job.answer().join().failure() != null) {
                throw new IllegalStateException(job.answer().join().failure());
            }
            return output.text.toString();
        };
    }

    @SuppressWarnings("unchecked") // The options are made from the command's own record.
    private static Callable<String> direct(BundleContext context) throws Exception {
        Command<Record> hello = (Command<Record>)
                context.getService(context.getAllServiceReferences(Command.class.getName(), "(graft.name=hello)")[0]);
        Record options = (Record) hello.getClass()
                .getDeclaredClasses()[0]
                .getConstructor(String.class, String.class, int.class)
                .newInstance("world", "Hello", 1);
        return () -> {
            StringWriter text = new StringWriter();
            hello.run(options, new BareCall(new PrintWriter(text), InputStream.nullInputStream()));
            return text.toString();
        };
    }

    private record Output(StringBuilder text, InputStream input) implements Caller {
        @Override
        public void output(String more) {
            text.append(more);
        }

        @Override
        public void event(Map<String, Object> event) {}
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
