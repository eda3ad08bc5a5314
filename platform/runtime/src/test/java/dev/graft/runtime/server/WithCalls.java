package dev.graft.runtime.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.access.Rights;
import dev.graft.api.Call;
import dev.graft.api.Command;
import dev.graft.api.None;
import dev.graft.runtime.CallFailure;
import dev.graft.runtime.Job;
import dev.graft.runtime.Proposal;
import dev.graft.runtime.Request;
import dev.graft.runtime.dispatch.KeptOutput;
import dev.graft.runtime.plugin.Task;
import dev.graft.store.revision.Jars;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;

/** A runtime whose plugins' commands are lambdas of the test's. */
public abstract class WithCalls extends WithRuntime {
    /** What the plugins have noted, in order. */
    protected static final List<String> NOTES = new CopyOnWriteArrayList<>();

    /** What a command does. Its answer is printed. */
    public interface Body {
        Object run(Call call) throws Exception;
    }

    /** A command without options. */
    public record Plain(Body body) implements Command<None> {
        @Override
        public void run(None none, Call call) throws Exception {
            call.out().print(body.run(call));
        }
    }

    /** A point at which a call waits for the test. */
    public static final class Pause {
        private final CountDownLatch reached = new CountDownLatch(1);
        private final CountDownLatch open = new CountDownLatch(1);

        public void pass() throws InterruptedException {
            reached.countDown();
            assertThat(open.await(1, TimeUnit.MINUTES)).isTrue();
        }

        public void awaitCall() throws InterruptedException {
            assertThat(reached.await(1, TimeUnit.MINUTES)).isTrue();
        }

        public void open() {
            open.countDown();
        }
    }

    @BeforeEach
    protected final void forgetNotes() {
        NOTES.clear();
    }

    protected static void offer(BundleContext context, Class<?> kind, String name, Object service) {
        context.registerService(kind.getName(), service, FrameworkUtil.asDictionary(Map.of("graft.name", name)));
    }

    protected static <S> S service(BundleContext context, Class<S> type) {
        return context.getService(context.getServiceReference(type));
    }

    protected final Proposal.Edit plugin(String name, int version, String swap, Scripted.Script start)
            throws IOException {
        return install(Scripted.jar(name, version, swap, start));
    }

    /** Returns a bundle with one component of its name, whose XML has some attributes and elements. */
    protected final Proposal.Edit component(
            String name, int version, String swap, Class<?> type, String attributes, String inside) throws IOException {
        String xml =
                "<scr:component xmlns:scr='http://www.osgi.org/xmlns/scr/v1.5.0' name='%s' %s><property name='version' value='%s'/>%s<implementation class='%s'/></scr:component>";
        return install(InProcess.jar(
                name,
                version,
                Map.of(Jars.SWAP, swap),
                Map.of("OSGI-INF/c.xml", xml.formatted(name, attributes, version, inside, type.getName()))));
    }

    protected static String provides(Class<?> type) {
        return "<service><provide interface='" + type.getName() + "'/></service>";
    }

    /** Returns a command's output, or why it has failed. */
    protected final String call(String command, String... arguments) {
        KeptOutput output = new KeptOutput(1000, message -> {});
        try {
            Job job = server.calls()
                    .prepare(
                            new Request(
                                    false,
                                    command,
                                    List.of(),
                                    List.of(),
                                    List.of(arguments),
                                    home,
                                    Optional.empty(),
                                    Rights.OWNER),
                            output);
            job.run();
            CallFailure failure = job.answer().join().failure();
            return failure == null ? output.text() : failure.detail();
        } catch (CallFailure e) {
            return e.detail();
        }
    }

    protected static <T> CompletableFuture<T> inBackground(Supplier<T> work) {
        return CompletableFuture.supplyAsync(work, task -> new Thread(task).start());
    }

    /** Returns the different answers of a command from before a change until after it. */
    protected final Set<String> during(String command, Task.Code change) throws Exception {
        Set<String> answers = ConcurrentHashMap.newKeySet();
        AtomicBoolean over = new AtomicBoolean();
        List<CompletableFuture<Boolean>> clients = Stream.generate(() -> inBackground(() -> {
                    while (!over.get()) {
                        answers.add(call(command));
                    }
                    return answers.add(call(command));
                }))
                .limit(3)
                .toList();
        try {
            eventually(() -> assertThat(answers).isNotEmpty());
            change.run();
        } finally {
            over.set(true);
            clients.forEach(CompletableFuture::join);
        }
        return answers;
    }
}
