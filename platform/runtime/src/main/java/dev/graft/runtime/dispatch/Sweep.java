package dev.graft.runtime.dispatch;

import static java.util.stream.Collectors.joining;

import dev.graft.runtime.staging.Task;
import dev.graft.settings.json.Json;
import dev.graft.settings.shape.Scalars;
import dev.graft.settings.tree.Masking;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One command run for every combination of some values. All are checked first, and then run on all cores. */
final class Sweep implements Job {
    private static final int MOST_RUNS = 10_000;
    static final int MOST_OUTPUT = 1 << 16;
    private static final Pattern RANGE = Pattern.compile("(-?\\d{1,9})\\.\\.(-?\\d{1,9})");

    private final Caller caller;
    private final List<Run> runs = new ArrayList<>();
    private final Set<Object> said = ConcurrentHashMap.newKeySet();
    private final AtomicInteger finished = new AtomicInteger();
    private final CompletableFuture<Answer> answer = new CompletableFuture<>();

    /** Binds one call, on the same routes as its sibling if it has one. */
    interface Preparer {
        Invocation prepare(Request request, Caller caller, @Nullable Invocation sibling);
    }

    Sweep(Request request, Caller caller, Preparer prepare) {
        this.caller = caller;
        while (runs.isEmpty()) {
            try {
                bindAll(request, prepare);
            } catch (Lease.Closed closed) {
                // The runs bound so far would hold up the very restart that the next one waits for.
                Invocation first = runs.get(0).call;
                runs.forEach(run -> run.call.release());
                runs.clear();
                first.await(closed);
            }
        }
    }

    private void bindAll(Request request, Preparer prepare) {
        Set<String> problems = new LinkedHashSet<>();
        CallFailure.Kind kind = CallFailure.Kind.USAGE;
        for (Map<String, String> values : combinations(request.sweeps())) {
            try {
                runs.add(new Run(values, request, prepare));
            } catch (CallFailure e) {
                kind = e.kind();
                problems.addAll(e.detail().lines().toList());
            }
        }
        if (!problems.isEmpty()) {
            runs.forEach(run -> run.call.release());
            throw new CallFailure(
                    kind,
                    problems.stream()
                            .sorted(Comparator.comparing(line -> line.startsWith("see ")))
                            .collect(joining("\n")));
        }
    }

    private static List<Map<String, String>> combinations(List<String> sweeps) {
        List<Map<String, String>> all = List.of(Map.of());
        for (String sweep : sweeps) {
            String[] halves = sweep.split("=", 2);
            List<String> values = halves.length < 2
                    ? List.of()
                    : Scalars.split(halves[1]).stream()
                            .flatMap(Sweep::expand)
                            .limit(MOST_RUNS + 1)
                            .toList();
            if (values.isEmpty() || halves[0].isBlank() || all.get(0).containsKey(halves[0])) {
                throw new CallFailure(
                        CallFailure.Kind.USAGE,
                        "each --sweep takes another key and its values, such as size=5,10 or seed=1..20");
            }
            if ((long) all.size() * values.size() > MOST_RUNS) {
                throw new CallFailure(
                        CallFailure.Kind.USAGE, "a sweep may have at most " + MOST_RUNS + " combinations");
            }
            all = all.stream()
                    .flatMap(earlier -> values.stream().map(value -> {
                        Map<String, String> more = new LinkedHashMap<>(earlier);
                        more.put(halves[0], value);
                        return more;
                    }))
                    .toList();
        }
        return all;
    }

    private static Stream<String> expand(String value) {
        Matcher range = RANGE.matcher(value);
        return range.matches() && Integer.parseInt(range.group(1)) <= Integer.parseInt(range.group(2))
                ? IntStream.rangeClosed(Integer.parseInt(range.group(1)), Integer.parseInt(range.group(2)))
                        .mapToObj(Integer::toString)
                : Stream.of(value);
    }

    @Override
    public void run() {
        caller.event(Map.of("type", "progress", "done", 0, "total", runs.size()));
        Queue<Run> waiting = new ConcurrentLinkedQueue<>(runs);
        for (int core = 0; core < Math.min(runs.size(), Runtime.getRuntime().availableProcessors()); core++) {
            Task.start("sweep", null, () -> {
                for (Run run = waiting.poll(); run != null; run = waiting.poll()) {
                    run.call.run();
                }
            });
        }
        List<Map<String, Object>> rows =
                runs.stream().map(run -> run.row.join()).toList();
        answer.complete(new Answer(
                new Json.Verbatim(Json.write(rows)),
                runs.get(0).call.answer().join().revision(),
                null));
    }

    @Override
    public void cancel(CallFailure.Kind kind, String reason) {
        runs.forEach(run -> run.call.cancel(kind, reason));
    }

    @Override
    public CompletableFuture<Answer> answer() {
        return answer;
    }

    /** One combination. It is its call's caller, and keeps the start of the output. */
    private final class Run implements Caller {
        private final StringBuilder output = new StringBuilder();
        private final Invocation call;
        private final CompletableFuture<Map<String, Object>> row;
        private final int number = runs.size() + 1;

        Run(Map<String, String> values, Request request, Preparer prepare) {
            Stream<String> flags =
                    values.entrySet().stream().map(value -> "--" + value.getKey() + "=" + value.getValue());
            call = prepare.prepare(
                    request.withArguments(
                            Stream.concat(flags, request.arguments().stream()).toList()),
                    this,
                    runs.isEmpty() ? null : runs.get(0).call);
            Map<String, String> shown = new LinkedHashMap<>(values);
            shown.replaceAll((key, value) -> call.isSecret(value) ? Masking.MASK : value);
            row = call.answer().thenApply(ended -> finish(shown, ended));
        }

        private Map<String, Object> finish(Map<String, String> values, Answer ended) {
            CallFailure failure = ended.failure();
            Map<String, Object> fields = new LinkedHashMap<>(Map.of("values", values));
            fields.put("output", text());
            fields.put("result", ended.result());
            fields.put("error", Optional.ofNullable(failure).map(CallFailure::detail));
            caller.event(Map.of("type", "progress", "done", finished.incrementAndGet(), "total", runs.size()));
            return fields;
        }

        private synchronized String text() {
            return output.toString();
        }

        @Override
        public synchronized void output(String text) {
            output.append(text, 0, Math.max(0, Math.min(text.length(), MOST_OUTPUT - output.length())));
        }

        @Override
        public void event(Map<String, Object> event) {
            if (Replay.EVENT.equals(event.get("type"))) {
                Map<String, Object> numbered = new HashMap<>(event);
                numbered.put("number", number);
                caller.event(numbered);
            } else if ("message".equals(event.get("type")) && said.add(event)) {
                caller.event(event);
            }
        }

        @Override
        public InputStream input() {
            return InputStream.nullInputStream();
        }
    }
}
