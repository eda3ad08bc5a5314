package dev.graft.runtime.schedule;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.graft.api.Command;
import dev.graft.api.CommandException;
import dev.graft.runtime.Proposal;
import dev.graft.runtime.Schedules;
import dev.graft.runtime.server.InProcess;
import dev.graft.runtime.server.WithCalls;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SchedulerTest extends WithCalls {
    @Override
    protected InProcess open() throws Exception {
        return InProcess.serving(home);
    }

    private Proposal.Edit schedules(String lines) throws IOException {
        return file(Schedules.PID, lines.replace("; ", "\n"));
    }

    private Proposal.Edit tick(int version, Body body) throws IOException {
        return plugin("tick", version, "restart", context -> offer(context, Command.class, "tick", new Plain(body)));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            s.run = tock; s.every = 1s                       | no plugin has the command "tock"; did you mean "tick"?
            s.run = tick --fast; s.every = 1s                | fast
            s.run = tick --json; s.every = 1s                | not in a schedule
            s.run = tick                                     | give either "every" or "cron"
            s.every = 1s                                     | "run" is required
            s.run = tick; s.evry = 1s                        | did you mean "every"?
            s.run = tick; s.every = 0s                       | from 0.01
            s.run = tick; s.cron = 0 3 * *                   | line 2: the schedule "s": "cron" cannot be used: it must have five fields
            s.run = tick; s.cron = @daily; s.zone = Mars/Sea | a time zone such as
            run = tick                                       | must stand in a section
            """)
    void rejectsABadScheduleWithItsPlace(String lines, String message) throws Exception {
        propose(tick(1, call -> ""));
        assertThatThrownBy(() -> propose(schedules(lines))).hasMessageContainingAll("graft.schedules.cfg", message);
    }

    @Test
    void aRunThatWaitsForARestartTakesTheLineThatComesWithIt() throws Exception {
        propose(tick(1, call -> ""), schedules("s.run = tick; s.every = 10ms"));
        long[] before = new long[1];
        propose(
                plugin("tick", 2, "restart", context -> {
                    eventually(
                            () -> assertThat(server.calls().runningCommands()).isOne());
                    before[0] = server.schedules().states().get(0).runs();
                    offer(
                            context,
                            Command.class,
                            "tock",
                            new Plain(call ->
                                    NOTES.add(server.schedules().states().get(0).toString())));
                }),
                schedules("s.run = tock; s.every = 10ms"));
        eventually(() -> assertThat(NOTES).isNotEmpty());
        assertThat(NOTES.get(0)).contains("runs=" + before[0] + ",");
    }

    @Test
    void isAProblemWhileItKeepsFailingOrLacksItsCommand() throws Exception {
        propose(
                tick(1, call -> {
                    throw new CommandException("no database");
                }),
                schedules("s.run = tick; s.every = 10ms"));
        eventually(() -> assertThat(server.health().problems())
                .singleElement()
                .asString()
                .contains("times in a row: no database"));
        propose(tick(2, call -> ""));
        eventually(() -> assertThat(server.schedules().states())
                .singleElement()
                .extracting(Schedules.State::outcome)
                .isEqualTo("ok"));
        assertThat(server.health().problems()).isEmpty();
        propose(draft -> draft.remove("tick"));
        assertThat(server.health().problems())
                .singleElement()
                .asString()
                .contains("the schedule \"s\": no plugin has the command");
    }

    @Test
    void takesEachTimeOnceThroughRestartsOfItsPlugin() throws Exception {
        List<Instant> taken = new CopyOnWriteArrayList<>();
        server.schedules().share((name, due) -> Optional.of(() -> taken.add(due)));
        propose(tick(1, call -> NOTES.add("tick")), schedules("s.run = tick; s.every = 20ms; s.members = one"));
        for (int version = 2; version < 6; version++) {
            int before = taken.size();
            propose(plugin("tick", version, "restart", context -> {
                Thread.sleep(100);
                offer(context, Command.class, "tick", new Plain(call -> NOTES.add("tick")));
            }));
            eventually(() -> assertThat(taken).hasSizeGreaterThan(before + 6));
        }
        List<Instant> times = List.copyOf(taken);
        long passed =
                Duration.between(times.get(0), times.get(times.size() - 1)).toMillis() / 20 + 1;
        assertThat(times).doesNotHaveDuplicates().isSorted();
        assertThat(times.size() + server.schedules().states().get(0).skipped()).isGreaterThanOrEqualTo(passed);
        assertThat(NOTES).hasSizeGreaterThanOrEqualTo(times.size());
    }
}
