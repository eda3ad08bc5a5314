package dev.graft.runtime.routing;

import dev.graft.api.Default;
import dev.graft.api.Range;
import dev.graft.runtime.Schedules;
import dev.graft.settings.bind.PluginCode;
import dev.graft.settings.tree.Origin;
import dev.graft.settings.tree.SettingsException;
import java.time.Duration;
import java.time.ZoneId;
import java.util.Map;
import java.util.Optional;

/**
 * One section of {@code graft.schedules} that has passed the check.
 *
 * @param service its command, with the line's arguments
 * @param oneMember whether only one member of a fleet runs it each time
 */
public record Schedule(RunLine line, BoundService service, Timing timing, boolean oneMember) {
    enum Members {
        ALL,
        ONE
    }

    /** The keys of one section. */
    record Section(
            String run,
            @Range(min = 0.01, max = 1e9) Optional<Duration> every,
            Optional<String> cron,
            Optional<ZoneId> zone,
            @Default("all") Members members) {
        Section {
            if (every.isPresent() == cron.isPresent()) {
                throw new IllegalArgumentException("give either \"every\" or \"cron\"");
            } else if (zone.isPresent() && cron.isEmpty()) {
                throw new IllegalArgumentException("\"zone\" goes only with \"cron\"");
            }
        }

        Timing timing(Origin origin) {
            try {
                return every.<Timing>map(Timing.Every::new)
                        .orElseGet(() -> Timing.Cron.of(cron.orElseThrow(), zone.orElseGet(ZoneId::systemDefault)));
            } catch (RuntimeException e) {
                throw new SettingsException(origin, "\"cron\" cannot be used: " + PluginCode.reason(e));
            }
        }
    }

    /** Reads them all. */
    static Map<String, Schedule> read(RunSections sections, RoutingTable before) {
        return sections.read(Schedules.PID, "schedule", Section.class, (one, keys) -> {
            Optional<Schedule> earlier = Optional.ofNullable(before.schedules().get(one.name()));
            Timing timing = earlier.filter(any -> !one.mayHaveChanged())
                    .map(Schedule::timing)
                    .orElseGet(() -> keys.timing(one.origin("cron")));
            return one.bind(earlier.map(Schedule::service))
                    .map(service -> new Schedule(one.line(), service, timing, keys.members() == Members.ONE));
        });
    }
}
