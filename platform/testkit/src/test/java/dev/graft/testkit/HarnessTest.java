package dev.graft.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.graft.api.Call;
import dev.graft.api.Command;
import dev.graft.api.CommandException;
import dev.graft.api.Commands;
import dev.graft.api.Default;
import dev.graft.api.Name;
import dev.graft.api.None;
import dev.graft.api.Range;
import dev.graft.api.Strategy;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.IntSupplier;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

class HarnessTest {
    @Test
    void givesCallsTheLocaleThatWasSet() throws Exception {
        @Name("where")
        class Where implements Command<None> {
            @Override
            public void run(None none, Call call) {
                call.out().print(call.locale().toLanguageTag());
            }
        }
        Harness own = Harness.of(new Where());
        assertThat(own.run("where").output()).isEqualTo("und");
        assertThat(own.locale(Locale.GERMANY).run("where").output()).isEqualTo("de-DE");
        assertThat(own.commands().run("where", Map.of()).output()).isEqualTo("de-DE");
    }

    @Test
    void callsCommandsAndReleasesWhatARunHasMade() throws Exception {
        record Sum(int total) {}
        record Terms(@Default("count") IntSupplier first, int second) {}
        List<String> notes = new ArrayList<>();
        @Name("count")
        class Count implements Strategy<IntSupplier, None> {
            @Override
            public IntSupplier create(None none) {
                return () -> 40;
            }

            @Override
            public void release(IntSupplier made) {
                notes.add("released " + made.getAsInt());
            }
        }
        @Name("add")
        class Add implements Command<Terms> {
            @Override
            public void run(Terms terms, Call call) {
                call.result(new Sum(terms.first().getAsInt() + terms.second()));
            }
        }
        Harness own = Harness.of(new Count());
        Commands commands = own.commands();
        own.add(new Add());
        assertThat(commands.run("add", Map.of("second", 2)).result(Sum.class)).isEqualTo(new Sum(42));
        assertThatThrownBy(() -> commands.run("add", Map.of()))
                .isInstanceOf(CommandException.class)
                .hasMessageContaining("required");
        assertThat(own.create(IntSupplier.class, "count").getAsInt()).isEqualTo(40);
        assertThat(notes).hasSize(2);
        own.release();
        assertThat(notes).hasSize(3);
    }

    @Name("repeat")
    static final class Repeat implements Strategy<UnaryOperator<String>, Repeat.Parameters> {
        record Parameters(@Default("2") @Range(min = 1) int times) {}

        @Override
        public UnaryOperator<String> create(Parameters parameters) {
            return text -> text.repeat(parameters.times());
        }
    }

    @Name("filter")
    static final class Filter implements Command<Filter.Options> {
        record Options(UnaryOperator<String> change) {}

        @Override
        public void run(Options options, Call call) throws IOException {
            call.out().println(options.change().apply(new String(call.in().readAllBytes(), UTF_8)));
            call.report("size", 0, 7);
            call.result(1);
        }
    }

    private final Harness harness = Harness.of(new Repeat(), new Filter()).input("ab");

    @Test
    void runsACommandOnSettingsArgumentsAndInput() throws Exception {
        Harness.Ran ran = harness.settings("filter.yaml", "change: repeat").run("filter", "--change.repeat.times", "3");
        assertThat(ran.output()).isEqualTo("ababab\n");
        assertThat(ran.result()).isEqualTo(1);
        assertThat(ran.reports()).isEqualTo(Map.of("size", List.of(7.0)));
    }

    @Test
    void failsWithWhatAUserWouldBeTold() {
        assertThatThrownBy(() -> harness.run("filter")).hasMessage("\"change\" is required");
        assertThatThrownBy(
                        () -> harness.settings("filter.ini", "change = repeet").run("filter"))
                .hasMessageContaining("line 1", "did you mean \"repeat\"?");
        assertThatThrownBy(() -> harness.create(UnaryOperator.class, "repeat", "--times", "0"))
                .hasMessageContaining("at least 1");
        assertThatThrownBy(() -> Harness.of("text")).hasMessageContaining("is no command");
    }
}
