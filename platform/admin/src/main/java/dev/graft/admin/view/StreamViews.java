package dev.graft.admin.view;

import static java.util.stream.Collectors.joining;

import dev.graft.admin.text.Text;
import dev.graft.api.Alias;
import dev.graft.api.Call;
import dev.graft.api.Command;
import dev.graft.api.Default;
import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.None;
import dev.graft.api.Positional;
import dev.graft.api.Range;
import dev.graft.log.Feed;
import dev.graft.log.Log;
import dev.graft.runtime.CallFailure;
import dev.graft.runtime.Calls;
import dev.graft.runtime.Server;
import dev.graft.runtime.VerbCall;
import java.io.IOException;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The verbs that show what happens as it happens. */
public final class StreamViews {
    private static final Duration LOOK = Duration.ofMillis(200);

    private StreamViews() {}

    static <T> Feed<T>.Follower join(Feed<T> feed, Predicate<T> wanted) {
        return feed.follow(wanted)
                .orElseThrow(
                        () -> new CallFailure(CallFailure.Kind.UNAVAILABLE, "too many clients follow this already"));
    }

    /** Shows each item until the caller leaves or the server stops. */
    static <T> void relay(Feed<T>.Follower follower, Call call, Consumer<T> show) throws InterruptedException {
        while (!call.cancelled()) {
            T item = follower.next(LOOK);
            if (item != null) {
                show.accept(item);
            }
            long lost = follower.lost();
            if (lost > 0) {
                call.warn(lost + " were left out, since they came faster than they were read");
            }
            // A call holds the routes that it stands on, and with them the plugins of that time.
            call.latest(new None());
        }
    }

    @Name("trace")
    @Help("Shows each call's start and end, with its duration, strategies and plugins, until it is interrupted.")
    public record TraceCalls(Server server) implements Command<TraceCalls.Filter> {
        record Filter(@Positional @Help("By default all.") Optional<String> command) {}

        @Override
        public void run(Filter filter, Call call) throws InterruptedException {
            Set<String> commands = server.live().routes().commands().keySet();
            filter.command()
                    .filter(name -> !commands.contains(name))
                    .ifPresent(name -> call.warn(
                            CallFailure.unknown("command", name, commands).detail()));
            VerbCall verb = VerbCall.of(call);
            try (Feed<Calls.Trace>.Follower follower = join(
                    server.calls().traces(),
                    trace -> filter.command().map(trace.command()::equals).orElse(true))) {
                verb.remark("tracing the calls of " + filter.command().orElse("all commands"));
                relay(follower, call, trace -> verb.show("trace", trace, Text.plain(words(trace)) + "\n"));
            }
        }

        private static String words(Calls.Trace trace) {
            String head = "%s #%s %-5s %s"
                    .formatted(
                            trace.time().truncatedTo(ChronoUnit.MILLIS), trace.call(), trace.phase(), trace.command());
            Stream<String> outcome = trace.status() == null
                    ? Stream.of("token " + trace.token())
                    : Stream.of(trace.millis() + " ms", trace.status() == 200 ? "ok" : "status " + trace.status());
            Stream<String> parts = Stream.of(
                    "revision " + trace.revision(),
                    trace.plugins().entrySet().stream()
                            .map(plugin -> plugin.getKey() + " " + plugin.getValue())
                            .collect(joining(", ")),
                    String.join(", ", trace.strategies()));
            return head + ": "
                    + Stream.concat(outcome, parts)
                            .filter(part -> !part.isEmpty())
                            .collect(joining("; "));
        }
    }

    @Name("logs")
    @Help("Prints the end of the log.")
    public record Logs(Server server) implements Command<Logs.Extent> {
        record Extent(
                @Alias("f") @Help("Go on printing entries as they are written.")
                boolean follow,

                @Alias("n") @Default("50") @Range(min = 0, max = 10_000) @Help("How many earlier entries to print.")
                int lines) {}

        @Override
        public void run(Extent extent, Call call) throws IOException, InterruptedException {
            if (!extent.follow()) {
                List<String> entries = Log.get().tail(extent.lines());
                entries.forEach(call.out()::print);
                call.result(entries.stream().map(String::stripTrailing).toList());
                return;
            }
            Consumer<String> show =
                    entry -> VerbCall.of(call).show("log", Map.of("text", entry.stripTrailing()), entry);
            try (Feed<String>.Follower follower = join(Log.get().entries(), entry -> true)) {
                List<String> earlier = Log.get().tail(extent.lines());
                earlier.forEach(show);
                // An entry that was written just now is in the file and in the feed.
                Set<String> shown = new HashSet<>(earlier);
                relay(follower, call, entry -> {
                    if (!shown.remove(entry)) {
                        show.accept(entry);
                    }
                });
            }
        }
    }
}
