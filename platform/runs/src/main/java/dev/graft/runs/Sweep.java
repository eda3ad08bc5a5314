package dev.graft.runs;

import dev.graft.runtime.CallFailure;
import dev.graft.runtime.Caller;
import dev.graft.runtime.Job;
import dev.graft.runtime.Request;
import dev.graft.runtime.Server;
import dev.graft.runtime.Supervisor;
import dev.graft.settings.json.Json;
import dev.graft.settings.shape.Scalars;
import dev.graft.settings.tree.Masking;
import dev.graft.settings.tree.Passwords;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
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

/** One command run for every combination of some values. All are checked first, and then run on all cores. */
final class Sweep implements Job {
    private static final int MOST_RUNS = 10_000;
    private static final Pattern RANGE = Pattern.compile("(-?\\d{1,9})\\.\\.(-?\\d{1,9})");

    private final Supervisor supervisor;
    private final Caller caller;
    private final List<Run> runs = new ArrayList<>();
    private final Set<Object> said = ConcurrentHashMap.newKeySet();
    private final AtomicInteger finished = new AtomicInteger();
    private final CompletableFuture<Answer> answer = new CompletableFuture<>();

    Sweep(Server server, SavedRun saved, List<String> sweeps, Caller caller) {
        this.supervisor = server.supervisor();
        this.caller = caller;
        Request base = saved.request();
        List<Map<String, String>> combinations = combinations(sweeps);
        List<Request> requests = new ArrayList<>();
        List<SavedRun.Recorder> recorders = new ArrayList<>();
        for (Map<String, String> values : combinations) {
            Stream<String> flags =
                    values.entrySet().stream().map(value -> "--" + value.getKey() + "=" + value.getValue());
            List<String> arguments =
                    Stream.concat(flags, base.arguments().stream()).toList();
            requests.add(new Request(
                    false,
                    base.name(),
                    base.profiles(),
                    base.layers(),
                    arguments,
                    base.directory(),
                    base.onlyLiveKeys(),
                    base.rights(),
                    base.languages()));
            recorders.add(saved.new Recorder(new RunCaller(requests.size())));
        }
        List<Job.Single> calls = server.calls().prepareTogether(requests, recorders);
        for (int i = 0; i < calls.size(); i++) {
            Set<String> secrets = calls.get(i).options().report().secretValues();
            Map<String, String> shown = new LinkedHashMap<>(combinations.get(i));
            shown.replaceAll((key, value) -> secrets.contains(value) ? Masking.MASK : Passwords.mask(value));
            SavedRun.Recorder recorder = recorders.get(i);
            Job job = recorder.around(calls.get(i));
            runs.add(new Run(job, job.answer().thenApply(ended -> row(shown, recorder.text(), ended))));
        }
    }

    private record Run(Job call, CompletableFuture<Map<String, Object>> row) {}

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
            supervisor.spawn("sweep", () -> {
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

    private Map<String, Object> row(Map<String, String> values, String output, Answer ended) {
        Map<String, Object> fields = new LinkedHashMap<>(Map.of("values", values));
        fields.put("output", output);
        fields.put("result", ended.result());
        fields.put("error", Optional.ofNullable(ended.failure()).map(CallFailure::detail));
        caller.event(Map.of("type", "progress", "done", finished.incrementAndGet(), "total", runs.size()));
        return fields;
    }

    /** The caller of one combination. It passes on the record of the run, and each message once for the whole sweep. */
    private final class RunCaller implements Caller {
        private final int number;

        RunCaller(int number) {
            this.number = number;
        }

        @Override
        public void output(String text) {}

        @Override
        public void event(Map<String, Object> event) {
            if (SavedRun.EVENT.equals(event.get("type"))) {
                Map<String, Object> numbered = new HashMap<>(event);
                numbered.put("number", number);
                caller.event(numbered);
            } else if ("message".equals(event.get("type")) && said.add(event)) {
                caller.event(event);
            }
        }

        @Override
        public void waiting(boolean now) {
            caller.waiting(now);
        }

        @Override
        public boolean isTimed() {
            return caller.isTimed();
        }

        @Override
        public InputStream input() {
            return InputStream.nullInputStream();
        }
    }
}
