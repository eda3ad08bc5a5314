package dev.graft.runtime.dispatch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.graft.access.Rights;
import dev.graft.api.Call;
import dev.graft.api.Command;
import dev.graft.api.CommandException;
import dev.graft.api.Commands;
import dev.graft.api.Default;
import dev.graft.api.Secret;
import dev.graft.runtime.Proposal;
import dev.graft.runtime.server.WithCalls;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

/** One command calls another. */
public class PluginCommandsTest extends WithCalls {
    public record Item(
            @Default("1") int count, @Secret @Default("") String pin) {}

    public record Total(int version, int count, List<String> unread) {}

    public record Read(int count) {}

    public record Price(int version) implements Command<Item> {
        @Override
        public void run(Item item, Call call) {
            call.out().print("price " + version + " of " + item.count() + item.pin());
            call.result(new Total(version, item.count(), List.of("x")));
        }
    }

    private Proposal.Edit price(int version, String swap) throws IOException {
        return plugin("price", version, swap, context -> offer(context, Command.class, "price", new Price(version)));
    }

    private Proposal.Edit outer(Function<Commands, Body> body) throws IOException {
        return plugin(
                "outer",
                1,
                "overlap",
                context -> offer(
                        context, Command.class, "outer", new Plain(body.apply(service(context, Commands.class)))));
    }

    private Commands commands() {
        return service(bundle("price").getBundleContext(), Commands.class);
    }

    @Test
    void givesTheOutputAndTheResultOfCommandsAndAliases() throws Exception {
        propose(price(1, "overlap"), set("aliases", "dozen", "price --count 12"));
        Commands.Answer answer = commands().run("price", Map.of("count", 3, "pin", "!"));
        assertThat(answer.output()).isEqualTo("price 1 of 3!");
        assertThat(answer.json()).isEqualTo("{\"version\":1,\"count\":3,\"unread\":[\"x\"]}");
        assertThat(commands().run("dozen", Map.of()).result(Read.class)).isEqualTo(new Read(12));
        record Other(int weight) {}
        assertThatThrownBy(() -> answer.result(Other.class))
                .isInstanceOf(CommandException.class)
                .hasMessageContaining("no \"weight\"");
        assertThatThrownBy(() -> commands().run("price", Map.of("count", "many")))
                .isInstanceOf(CommandException.class)
                .hasMessageContaining("whole number");
        assertThatThrownBy(() -> commands().run("prize", Map.of())).hasMessageContaining("did you mean \"price\"");
    }

    @Test
    void staysOnTheRevisionOfTheCallAroundIt() throws Exception {
        Pause slow = new Pause();
        propose(price(1, "overlap"), outer(commands -> call -> {
            slow.pass();
            return commands.run("price", Map.of()).output();
        }));
        CompletableFuture<String> answer = inBackground(() -> call("outer"));
        slow.awaitCall();
        propose(price(2, "overlap"), set("price", "count", "2"));
        slow.open();
        assertThat(answer.join()).isEqualTo("price 1 of 1");
        assertThat(call("outer")).isEqualTo("price 2 of 2");
        eventually(() -> assertThat(server.health().draining()).isEmpty());
    }

    @Test
    void failsNoCallWhileTheCalledPluginRestarts() throws Exception {
        propose(price(1, "restart"), outer(commands -> call -> {
            String first = commands.run("price", Map.of()).output();
            Thread.sleep(5);
            return first + ", " + commands.run("price", Map.of()).output();
        }));
        assertThat(during("outer", () -> propose(price(2, "restart"))))
                .containsOnly("price 1 of 1, price 1 of 1", "price 2 of 1, price 2 of 1");
    }

    @Test
    void aWorkerOfARunningCallPassesTheGateThatWaitsForThatCall() throws Exception {
        propose(price(1, "restart"), outer(commands -> call -> {
            Thread.sleep(20);
            return inBackground(() -> commands.run("price", Map.of()).output()).join();
        }));
        assertThat(during("outer", () -> propose(price(2, "restart")))).containsOnly("price 1 of 1", "price 2 of 1");
    }

    @Test
    void anActivatorThatCallsACommandAlsoStartsWithTheServer() throws Exception {
        propose(price(1, "overlap"));
        propose(plugin(
                "warm",
                1,
                "overlap",
                context -> NOTES.add(
                        service(context, Commands.class).run("price", Map.of()).output())));
        restart();
        assertThat(NOTES).containsExactly("price 1 of 1", "price 1 of 1");
        assertThat(server.health().problems()).isEmpty();
    }

    @Test
    void isCancelledWithTheCallAroundIt() throws Exception {
        propose(
                plugin(
                        "inner",
                        1,
                        "overlap",
                        context -> offer(context, Command.class, "inner", new Plain(call -> {
                            NOTES.add("begun");
                            eventually(() -> assertThat(call.cancelled()).isTrue());
                            return NOTES.add("cancelled");
                        }))),
                outer(commands -> call -> commands.run("inner", Map.of())));
        CompletableFuture<String> answer = inBackground(() -> call("outer"));
        eventually(() -> assertThat(NOTES).contains("begun"));
        server.calls().cancelAllOf(Rights.OWNER.name(), "enough");
        assertThat(answer.join()).isEqualTo("outer was cancelled: enough");
        assertThat(NOTES).contains("cancelled");
    }

    @Test
    void passesOnWhatTheCommandHasThrown() throws Exception {
        Queue<RuntimeException> failures =
                new ArrayDeque<>(List.of(new CommandException("sold out") {}, new IllegalStateException("bug")));
        propose(price(1, "overlap"), outer(commands -> call -> {
            throw failures.element();
        }));
        assertThatThrownBy(() -> commands().run("outer", Map.of())).isSameAs(failures.remove());
        assertThatThrownBy(() -> commands().run("outer", Map.of()))
                .isInstanceOf(CommandException.class)
                .hasCause(failures.remove());
    }

    @Test
    void stopsACommandThatCallsItself() throws Exception {
        propose(outer(commands -> call -> commands.run("outer", Map.of())));
        assertThat(call("outer")).contains("more than 32 deep");
    }
}
