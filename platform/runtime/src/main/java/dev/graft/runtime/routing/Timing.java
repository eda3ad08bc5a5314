package dev.graft.runtime.routing;

import com.cronutils.model.CronType;
import com.cronutils.model.definition.CronDefinitionBuilder;
import com.cronutils.model.time.ExecutionTime;
import com.cronutils.parser.CronParser;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.zone.ZoneOffsetTransition;
import java.util.Map;

/** When a schedule is due. It depends on the clock alone, so a restart does not shift it and all members agree. */
public sealed interface Timing {
    /** Returns the first time after an instant. */
    Instant after(Instant time);

    /** At each multiple of a period since the epoch. */
    record Every(Duration period) implements Timing {
        @Override
        public Instant after(Instant time) {
            long millis = period.toMillis();
            return Instant.ofEpochMilli((Math.floorDiv(time.toEpochMilli(), millis) + 1) * millis);
        }
    }

    /** By the five fields of a crontab, on the wall clock of a zone. */
    record Cron(String fields, ZoneId zone) implements Timing {
        private static final int LONGEST = 1000;
        private static final Map<String, String> WORDS = Map.of(
                "@hourly",
                "0 * * * *",
                "@daily",
                "0 0 * * *",
                "@midnight",
                "0 0 * * *",
                "@weekly",
                "0 0 * * 0",
                "@monthly",
                "0 0 1 * *",
                "@yearly",
                "0 0 1 1 *",
                "@annually",
                "0 0 1 1 *");

        /** @throws IllegalArgumentException in words for the operator */
        static Cron of(String text, ZoneId zone) {
            Cron cron = new Cron(WORDS.getOrDefault(text.strip(), text.strip().replaceAll("\\s+", " ")), zone);
            if (text.length() > LONGEST || cron.fields.split(" ", -1).length != 5) {
                throw new IllegalArgumentException(
                        "it must have five fields: minute, hour, day of the month, month and day of the week");
            }
            var unused = cron.after(Instant.EPOCH);
            return cron;
        }

        /** As in Vixie cron, a time of day that is skipped or repeated counts once, and what is due in each hour goes on. */
        @Override
        public Instant after(Instant time) {
            if (fields.split(" ", -1)[1].startsWith("*")) {
                ZoneOffsetTransition change = zone.getRules().nextTransition(time);
                Instant next = inOffset(time, zone.getRules().getOffset(time));
                while (change != null && !next.isBefore(change.getInstant())) {
                    next = inOffset(change.getInstant().minusSeconds(1), change.getOffsetAfter());
                    change = zone.getRules().nextTransition(change.getInstant());
                }
                return next;
            }
            for (LocalDateTime local = next(LocalDateTime.ofInstant(time, zone)); ; local = next(local)) {
                ZoneOffsetTransition change = zone.getRules().getTransition(local);
                Instant next = change != null && change.isGap()
                        ? change.getInstant()
                        : local.atZone(zone).toInstant();
                if (next.isAfter(time)) {
                    return next;
                }
            }
        }

        private Instant inOffset(Instant time, ZoneOffset offset) {
            return next(LocalDateTime.ofInstant(time, offset)).toInstant(offset);
        }

        private LocalDateTime next(LocalDateTime time) {
            return ExecutionTime.forCron(
                            new CronParser(CronDefinitionBuilder.instanceDefinitionFor(CronType.UNIX)).parse(fields))
                    .nextExecution(time.withSecond(0).withNano(0).atZone(ZoneOffset.UTC))
                    .map(ZonedDateTime::toLocalDateTime)
                    .orElseThrow(() -> new IllegalArgumentException("that day never comes"));
        }
    }
}
