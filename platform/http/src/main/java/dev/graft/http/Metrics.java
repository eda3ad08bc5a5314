package dev.graft.http;

import dev.graft.log.Log;
import dev.graft.runtime.Live;
import dev.graft.runtime.Proposal;
import dev.graft.runtime.Server;
import dev.graft.store.revision.Content;
import io.prometheus.metrics.core.datapoints.CounterDataPoint;
import io.prometheus.metrics.core.metrics.Counter;
import io.prometheus.metrics.core.metrics.CounterWithCallback;
import io.prometheus.metrics.core.metrics.GaugeWithCallback;
import io.prometheus.metrics.core.metrics.Histogram;
import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import io.prometheus.metrics.instrumentation.jvm.JvmMetrics;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.eclipse.jetty.http.HttpStatus;

/** The server's figures, for Prometheus. */
final class Metrics {
    private final Server server;
    private final PrometheusRegistry registry = new PrometheusRegistry();
    private final Counter calls = counter("graft_calls", "Calls of commands that have been answered.", "command");
    private final Counter errors =
            counter("graft_call_errors", "Calls that failed, by HTTP status.", "command", "status");
    private final Counter changes =
            counter("graft_changes", "Changes that were accepted, rejected, or undone on probation.", "outcome");
    private final Histogram latency = Histogram.builder()
            .name("graft_call_duration_seconds")
            .help("The time from a call's request to its answer.")
            .labelNames("command")
            .classicOnly()
            .classicUpperBounds(.001, .005, .025, .1, .5, 2.5, 10, 60, 600)
            .withoutExemplars()
            .register(registry);
    private boolean scraped;

    Metrics(Server server, Supplier<Optional<Instant>> certificateExpiry) {
        GaugeWithCallback.builder()
                .name("graft_certificate_expiry_timestamp_seconds")
                .help("When the TLS certificate in use expires.")
                .callback(report ->
                        certificateExpiry.get().ifPresent(time -> report.call((double) time.getEpochSecond())))
                .register(registry);
        this.server = server;
        CounterDataPoint accepted = changes.labelValues("accepted");
        CounterDataPoint rejected = changes.labelValues("rejected");
        CounterDataPoint undone = changes.labelValues("undone");
        server.changes()
                .listen(outcome -> (server.live().revision().origin().equals(Proposal.UNDO) ? undone : accepted)
                        .inc(outcome.recorded() ? 1 : 0));
        server.rejections().listen(rejection -> rejected.inc());
    }

    private Counter counter(String name, String help, String... labels) {
        return Counter.builder()
                .name(name)
                .help(help)
                .labelNames(labels)
                .withoutExemplars()
                .register(registry);
    }

    /** Counts only commands that exist, or a client could make labels without end. */
    void called(String command, int status, long startNanos) {
        if (server.live().routes().commands().containsKey(command)) {
            calls.labelValues(command).inc();
            latency.labelValues(command).observe((System.nanoTime() - startNanos) / 1e9);
            if (status != HttpStatus.OK_200) {
                errors.labelValues(command, Integer.toString(status)).inc();
            }
        }
    }

    void serve(Responder responder) throws IOException {
        addGauges();
        ByteArrayOutputStream text = new ByteArrayOutputStream();
        PrometheusTextFormatWriter.create().write(text, registry.scrape());
        responder.write(PrometheusTextFormatWriter.CONTENT_TYPE, text.toByteArray());
    }

    /** The JVM's figures load JMX, which a server that nobody scrapes can do without. */
    private synchronized void addGauges() {
        if (scraped) {
            return;
        }
        scraped = true;
        JvmMetrics.builder().register(registry);
        CounterWithCallback.builder()
                .name("graft_log_dropped")
                .help("Log entries that standard error or the log file has missed.")
                .callback(report -> report.call((double) Log.get().dropped()))
                .register(registry);
        gauge(
                "graft_revision",
                "The live revision's number.",
                () -> server.live().revision().number());
        gauge(
                "graft_problems",
                "What the server is degraded by.",
                () -> server.health().problems().size());
        gauge("graft_running_calls", "Calls of commands that are running.", server.calls()::runningCommands);
        gauge(
                "graft_draining_versions",
                "Swapped-out versions on which calls still run.",
                () -> server.health().draining().size());
        gauge(
                "graft_leaked_versions",
                "Retired versions that stay in memory.",
                () -> server.health().leaks().size());
        GaugeWithCallback.builder()
                .name("graft_plugins")
                .help("The live revision's plugins, by state.")
                .labelNames("state")
                .callback(report -> {
                    Live live = server.live();
                    Content content = live.revision().content();
                    Map<String, Long> counts = content.plugins().keySet().stream()
                            .collect(Collectors.groupingBy(
                                    id -> live.failed().containsKey(id)
                                            ? "failed"
                                            : content.stopped().contains(id) ? "stopped" : "active",
                                    Collectors.counting()));
                    List.of("active", "stopped", "failed")
                            .forEach(state -> report.call((double) counts.getOrDefault(state, 0L), state));
                })
                .register(registry);
    }

    private void gauge(String name, String help, LongSupplier value) {
        GaugeWithCallback.builder()
                .name(name)
                .help(help)
                .callback(report -> report.call((double) value.getAsLong()))
                .register(registry);
    }
}
