package dev.graft.http;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class PaceTest {
    private static final long SECOND = 1_000_000_000;

    /** Returns the second in which a body is given up, or 0. */
    private static int end(boolean limited, int first, int perSecond) {
        Pace pace = new Pace(0, limited);
        for (int second = 1; second < 4000; second++) {
            if (pace.fault(second * SECOND, second == 1 ? first : perSecond).isPresent()) {
                return second;
            }
        }
        return 0;
    }

    @Test
    void endsATrickleHoweverItBegan() {
        assertThat(end(false, 1, 999)).isEqualTo(10);
        assertThat(end(false, 10 << 20, 1)).isEqualTo(20);
    }

    @Test
    void givesOnlyUploadsAllTheTimeThatTheyNeed() {
        assertThat(end(true, 1000, 1000)).isEqualTo(601);
        assertThat(end(false, 1000, 1000)).isZero();
    }
}
