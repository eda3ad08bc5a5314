package dev.graft.runtime.checks;

import dev.graft.runtime.CallFailure;
import dev.graft.runtime.Caller;
import dev.graft.runtime.Job;
import dev.graft.runtime.Request;
import dev.graft.runtime.ServerSettings;
import dev.graft.runtime.dispatch.KeptOutput;
import dev.graft.runtime.plugin.Task;
import dev.graft.runtime.routing.SmokeCheck;
import dev.graft.settings.bind.PluginCode;
import dev.graft.settings.layers.Secrets;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** One run of a smoke check, on a thread that can be abandoned. */
final class CheckRun {
    private static final int MOST_KEPT = 16 << 20;
    private static final int MOST_SHOWN = 400;

    private final String name;
    private final SmokeCheck check;
    private final Secrets secrets;
    private final KeptOutput output = new KeptOutput(MOST_KEPT, message -> {});
    private final CompletableFuture<Job> prepared = new CompletableFuture<>();
    private volatile boolean ended;
    private volatile String failure = "";

    CheckRun(String name, SmokeCheck check, Secrets secrets) {
        this.name = name;
        this.check = check;
        this.secrets = secrets;
    }

    Request request() {
        return check.line().request("check " + name);
    }

    Caller caller() {
        return output;
    }

    /** Makes the call, and returns what was expected and what came; empty if the check has passed. */
    String judge(Supplier<Job> call, Duration timeout) {
        Task task = Task.start("check " + name, null, () -> {
            try {
                Job job = call.get();
                prepared.complete(job);
                job.run();
                failure = judge(job.answer().join());
            } catch (RuntimeException | Error e) {
                failure = got(
                        "a failure: " + (e instanceof CallFailure refused ? refused.detail() : PluginCode.reason(e)));
            } finally {
                ended = true;
            }
        });
        if (task.join(timeout)) {
            return failure;
        }
        String late = "no answer within the timeout of " + ServerSettings.words(timeout);
        var unused = prepared.thenAccept(job -> job.cancel(CallFailure.Kind.TIMED_OUT, "its check got " + late));
        return got(late);
    }

    /** Tells whether its thread still runs. */
    boolean isStuck() {
        return !ended;
    }

    private String judge(Job.Answer answer) {
        if (answer.failure() != null) {
            return got("a failure: " + answer.failure().detail());
        }
        String text = output.text();
        String json = answer.result().json();
        // People write JSON with a space after each key, and a result has none.
        if (text.contains(check.expect())
                || (!json.equals("null")
                        && (json.contains(check.expect())
                                || json.contains(check.expect().replace("\": ", "\":"))))) {
            return "";
        }
        return got(
                json.equals("null")
                        ? "\"" + text.strip() + "\""
                        : text.isBlank() ? json : "\"" + text.strip() + "\", with the result " + json);
    }

    private String got(String what) {
        String shown = secrets.scrub(what).replace("\n", "\\n").replaceAll("\\p{Cc}", "?");
        return "expected %s, but got %s"
                .formatted(
                        check.expect().isEmpty() ? "an answer" : "\"" + secrets.scrub(check.expect()) + "\"",
                        shown.length() > MOST_SHOWN ? shown.substring(0, MOST_SHOWN) + "..." : shown);
    }
}
