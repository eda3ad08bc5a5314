package dev.graft.runtime.routing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Instant;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TimingTest {
    private static final ZoneId BERLIN = ZoneId.of("Europe/Berlin");

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            0 3 * * *      | 2026-01-10T03:00+01:00 | 2026-01-11T03:00+01:00 2026-01-12T03:00+01:00
            30 2 * * *     | 2026-03-28T12:00+01:00 | 2026-03-29T03:00+02:00 2026-03-30T02:30+02:00
            30 2 * * *     | 2026-10-24T12:00+02:00 | 2026-10-25T02:30+02:00 2026-10-26T02:30+01:00
            30 2 * * *     | 2026-10-25T02:10+01:00 | 2026-10-26T02:30+01:00
            */30 * * * *   | 2026-10-25T02:10+02:00 | 2026-10-25T02:30+02:00 2026-10-25T02:00+01:00 2026-10-25T02:30+01:00
            @hourly        | 2026-03-29T00:10+01:00 | 2026-03-29T01:00+01:00 2026-03-29T03:00+02:00
            0 0 13 * fri   | 2026-01-05T00:00+01:00 | 2026-01-09T00:00+01:00 2026-01-13T00:00+01:00
            0 12 29 2 *    | 2026-01-01T00:00+01:00 | 2028-02-29T12:00+01:00
            0 8 * * 7      | 2026-01-05T00:00+01:00 | 2026-01-11T08:00+01:00
            0 9 * * 1-5    | 2026-01-09T09:00:30+01:00 | 2026-01-12T09:00+01:00
            """)
    void followsTheWallClockAsCronDoes(String fields, OffsetDateTime from, String expected) {
        Timing cron = Timing.Cron.of(fields, BERLIN);
        Instant time = from.toInstant();
        for (String next : expected.split(" ", -1)) {
            time = cron.after(time);
            assertThat(time).isEqualTo(OffsetDateTime.parse(next).toInstant());
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "* * * *", "0 0 3 * * *", "61 * * * *", "0 0 30 2 *", "*/0 * * * *", "a b c d e"})
    void refusesWhatIsNoCrontabOrNeverComes(String fields) {
        assertThatThrownBy(() -> Timing.Cron.of(fields, BERLIN)).isInstanceOf(IllegalArgumentException.class);
    }

    @Test
    void aTimeOfDayComesOnceOnEachDayOfAYear() {
        Random random = new Random(16);
        for (String zone : List.of("Europe/Berlin", "America/Sao_Paulo", "Australia/Lord_Howe", "America/New_York")) {
            Timing cron = Timing.Cron.of(random.nextInt(60) + " " + random.nextInt(3) + " * * *", ZoneId.of(zone));
            List<LocalDate> days = Stream.iterate(cron.after(Instant.parse("2018-01-01T00:00:00Z")), cron::after)
                    .limit(365)
                    .map(time -> LocalDate.ofInstant(time, ZoneId.of(zone)))
                    .toList();
            assertThat(days)
                    .isEqualTo(days.get(0).datesUntil(days.get(0).plusDays(365)).toList());
        }
    }
}
