package dev.graft.admin.call;

import static java.util.stream.Collectors.toMap;

import dev.graft.access.Tokens;
import dev.graft.runtime.CallFailure;
import dev.graft.runtime.Caller;
import dev.graft.runtime.Job;
import dev.graft.runtime.ServerSettings;
import dev.graft.settings.json.Json;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.IntSupplier;

/** Runs started calls, and remembers them for a while after their end. */
public final class StartedCalls {
    static final Duration KEPT_FOR = Duration.ofHours(24);
    static final int MOST_ENDED = 1000;
    private static final long MOST_CHARACTERS = 32 << 20;

    private final Executor threads;
    private final IntSupplier maxCalls;
    private final InstantSource clock;
    private final AtomicInteger places = new AtomicInteger();
    private final Map<String, StartedCall> calls = new LinkedHashMap<>();

    public StartedCalls(Executor threads, IntSupplier maxCalls, InstantSource clock) {
        this.threads = threads;
        this.maxCalls = maxCalls;
        this.clock = clock;
    }

    /** Starts a call on a thread of its own, or throws what its preparation does. */
    StartedCall start(String command, Tokens.Token starter, Function<Caller, Job> prepare) {
        int most = maxCalls.getAsInt();
        if (places.getAndUpdate(taken -> taken < most ? taken + 1 : taken) >= most) {
            throw new CallFailure(
                    CallFailure.Kind.UNAVAILABLE,
                    "the server is full: " + most + " started calls are running (max-calls)");
        }
        // A counter would give a script that has outlived a restart another's call.
        StartedCall call = new StartedCall(
                HexFormat.of().toHexDigits(UUID.randomUUID().getLeastSignificantBits(), 15), command, starter, clock);
        Job job;
        try {
            job = prepare.apply(call);
        } catch (RuntimeException | Error e) {
            places.decrementAndGet();
            throw e;
        }
        call.attach(job);
        try {
            threads.execute(() -> run(call, job));
        } catch (RuntimeException | Error noThread) {
            // A prepared job holds its plugins until it has been run.
            call.cancel("no thread could be started for it");
            run(call, job);
            throw noThread;
        }
        synchronized (this) {
            calls.put(call.id, call);
        }
        return call;
    }

    /** A call is seen to end only once its place is free, unless it has been given up for ignoring its cancellation. */
    private void run(StartedCall call, Job job) {
        Thread runner = Thread.currentThread();
        var unused = job.answer().thenAccept(answer -> {
            if (!runner.equals(Thread.currentThread())) {
                call.end(answer);
            }
        });
        try {
            job.run();
        } finally {
            places.decrementAndGet();
            call.end(job.answer()
                    .getNow(new Job.Answer(
                            new Json.Verbatim("null"),
                            0,
                            new CallFailure(CallFailure.Kind.CRASHED, "it ended without an answer"))));
            forgetOld();
        }
    }

    /** Returns the calls that a token may see, oldest first. One that has only a revoked token's name is another. */
    synchronized List<StartedCall> seenBy(Tokens.Token token) {
        forgetOld();
        return calls.values().stream()
                .filter(call -> token.rights().mayView() || call.starter.equals(token))
                .toList();
    }

    StartedCall find(String id, Tokens.Token token) {
        return seenBy(token).stream()
                .filter(call -> call.id.equals(id))
                .findFirst()
                .orElseThrow(() -> new CallFailure(
                        CallFailure.Kind.UNKNOWN,
                        "unknown call \"%s\"; a call is kept for at most %s after its end, and not through a restart"
                                .formatted(id, ServerSettings.words(KEPT_FOR))));
    }

    /** Returns the command of every call, by its ID. */
    public synchronized Map<String, String> commands() {
        forgetOld();
        return calls.values().stream()
                .collect(toMap(call -> call.id, call -> call.summary().command()));
    }

    private synchronized void forgetOld() {
        List<Map.Entry<String, StartedCall.Ending>> ended = new ArrayList<>();
        calls.forEach((id, call) -> call.ending().ifPresent(ending -> ended.add(Map.entry(id, ending))));
        ended.sort(Comparator.comparing(call -> call.getValue().time()));
        Instant oldest = clock.instant().minus(KEPT_FOR);
        long characters = 0;
        for (int newer = 0; newer < ended.size(); newer++) {
            Map.Entry<String, StartedCall.Ending> call = ended.get(ended.size() - 1 - newer);
            characters += call.getValue().size();
            if (newer >= MOST_ENDED
                    || characters > MOST_CHARACTERS
                    || call.getValue().time().isBefore(oldest)) {
                calls.remove(call.getKey());
            }
        }
    }
}
