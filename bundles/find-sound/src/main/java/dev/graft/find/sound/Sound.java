package dev.graft.find.sound;

import dev.graft.api.Default;
import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.Range;
import dev.graft.api.Strategy;
import dev.graft.find.api.Filter;
import java.io.IOException;
import java.time.Duration;
import org.osgi.service.component.annotations.Component;

@Component
@Name("sound")
@Help("WAV files whose energy passes a threshold in some window of time.")
public final class Sound implements Strategy<Filter, Sound.Parameters> {
    public record Parameters(
            @Default("0.1")
            @Range(min = 0, max = 1)
            @Help("The level to pass, as a root mean square: 0 is silence and 1 is full scale.")
            double threshold,

            @Default("50ms") @Range(min = 0.001, max = 10) @Help("The time over which energy is averaged.")
            Duration window) {}

    @Override
    public Filter create(Parameters parameters) {
        return file -> {
            if (!Wave.isWave(file)) {
                return false;
            }
            try (Wave wave = Wave.open(file.path())) {
                return isLoud(wave, parameters);
            }
        };
    }

    /** Slides the window one frame at a time, so that a short sound counts the same wherever it falls. */
    private static boolean isLoud(Wave wave, Parameters parameters) throws IOException {
        float[] window = new float[wave.framesIn(parameters.window())];
        double limit = parameters.threshold() * parameters.threshold() * window.length;
        double sum = 0;
        for (int oldest = 0; wave.hasNext(); oldest = (oldest + 1) % window.length) {
            sum -= window[oldest];
            window[oldest] = wave.nextEnergy();
            sum += window[oldest];
            if (sum > limit) {
                return true;
            }
        }
        return false;
    }
}
