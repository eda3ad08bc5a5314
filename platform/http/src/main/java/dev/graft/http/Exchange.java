package dev.graft.http;

import static java.util.Objects.requireNonNull;

import dev.graft.runtime.CallFailure;
import dev.graft.runtime.Caller;
import dev.graft.runtime.Job;
import dev.graft.runtime.ServerSettings;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.io.EndPoint;
import org.eclipse.jetty.server.Request;
import org.jspecify.annotations.Nullable;

/** One call's side of HTTP. */
abstract class Exchange implements Caller {
    private static final Duration LAST_WRITE = Duration.ofSeconds(5);

    final Request request;
    final Responder responder;
    final EndPoint endPoint;
    private final long start = System.nanoTime();
    private @Nullable Job job;
    private boolean verb;
    private @Nullable Places places;

    Exchange(Request request, Responder responder) {
        this.request = request;
        this.responder = responder;
        this.endPoint = request.getConnectionMetaData().getConnection().getEndPoint();
    }

    /** Names the places of which the call has one, if it has. */
    final void occupy(@Nullable Places among) {
        places = among;
    }

    @Override
    public final void waiting(boolean now) {
        if (places != null) {
            places.waiting(now);
        }
    }

    @Override
    public final boolean isTimed() {
        return true;
    }

    final void attach(Job prepared, boolean isVerb) {
        job = prepared;
        verb = isVerb;
    }

    /** Runs the job, and sends what it says. */
    abstract void serve(CompletableFuture<Job.Answer> answer, Runnable run);

    /** Tells whether the caller has closed its connection, where no write would show that. */
    boolean isAbandoned() {
        return false;
    }

    final void checkTimeout(Duration timeout) {
        if (!verb && Duration.ofNanos(System.nanoTime() - start).compareTo(timeout) > 0) {
            cancel(
                    CallFailure.Kind.TIMED_OUT,
                    "it ran for longer than " + ServerSettings.words(timeout) + " (call-timeout)");
            // A caller that does not read must not keep its place either.
            endPoint.setIdleTimeout(LAST_WRITE.toMillis());
        } else if (isAbandoned()) {
            cancel(CallFailure.Kind.UNAVAILABLE, "its caller left");
        }
    }

    final void cancel(CallFailure.Kind kind, String reason) {
        requireNonNull(job).cancel(kind, reason);
    }

    @Override
    public final String url() {
        String origin = request.getHeaders().get(HttpHeader.HOST);
        return (request.isSecure() ? "https://" : "http://") + origin;
    }
}
