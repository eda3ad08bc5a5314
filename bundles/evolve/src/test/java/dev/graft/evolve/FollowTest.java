package dev.graft.evolve;

import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.api.Call;
import dev.graft.api.Command;
import dev.graft.api.Name;
import dev.graft.evolve.api.Result;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class FollowTest {
    private static final int EDITED_AT = 30;

    @Test
    void keepsThePopulationAndChangesCourse() throws Exception {
        EditedCall call = run(
                "--follow --problem one-max",
                "--follow --problem one-max --population 20 --mutations flip --mutations.flip.rate 0.5");

        assertThat(call.output.toString()).containsOnlyOnce("generation 30: took up a change; the population is kept");
        assertThat(call.best).hasSize(51).isSorted();
        assertThat(call.mean.get(EDITED_AT)).isGreaterThan(85);
        assertThat(call.mean.get(EDITED_AT + 1)).isLessThan(60);
    }

    @Test
    void startsANewPopulationForAnotherGenome() throws Exception {
        EditedCall call = run("--follow --problem one-max", "--follow --problem rastrigin --seed 9");

        assertThat(call.output.toString()).contains("needs a new population");
        assertThat((List<?>) call.result.solution()).hasSize(10);
        assertThat(call.result.seed()).isOne();
    }

    @Test
    void growsBeyondAnElitismLargerThanTheOldPopulation() throws Exception {
        EditedCall call = run("--follow --population 4", "--follow --population 50 --elitism 20 --threads 3");

        assertThat(call.result.generations()).isEqualTo(50);
    }

    @Test
    void ignoresEditsUnlessItFollows() throws Exception {
        assertThat(run("--problem one-max", "--problem rastrigin").result.solution())
                .isInstanceOf(String.class);
    }

    @Test
    void endsWithoutAResultWhenCancelled() throws Exception {
        EditedCall call = new EditedCall(options("--seed 1"), 5);
        new Evolve().run(options("--seed 1"), call);

        assertThat(call.best).hasSize(5);
        assertThat(call.result).isNull();
    }

    private static EditedCall run(String before, String after) throws Exception {
        EditedCall call = new EditedCall(options(after), Integer.MAX_VALUE);
        new Evolve().run(options(before), call);
        return call;
    }

    private static Options options(String arguments) throws Exception {
        Capture capture = new Capture();
        Shipped.harness(capture).run("capture", (arguments + " --generations 50").split(" "));
        return capture.options;
    }

    @Name("capture")
    public static final class Capture implements Command<Options> {
        private Options options;

        @Override
        public void run(Options options, Call call) {
            this.options = options;
        }
    }

    private static final class EditedCall implements Call {
        final StringWriter output = new StringWriter();
        final List<Double> best = new ArrayList<>();
        final List<Double> mean = new ArrayList<>();
        private final Options edited;
        private final int cancelledAt;
        Result result;

        EditedCall(Options edited, int cancelledAt) {
            this.edited = edited;
            this.cancelledAt = cancelledAt;
        }

        @Override
        public PrintWriter out() {
            return new PrintWriter(output);
        }

        @Override
        public InputStream in() {
            return InputStream.nullInputStream();
        }

        @Override
        public void result(Object value) {
            result = (Result) value;
        }

        @Override
        public void warn(String message) {}

        @Override
        public void progress(long done, long total) {}

        @Override
        public void report(String series, double x, double y) {
            (series.equals("best") ? best : mean).add(y);
        }

        @Override
        public boolean cancelled() {
            return best.size() >= cancelledAt;
        }

        @Override
        @SuppressWarnings("unchecked")
        public <O extends Record> O latest(O options) {
            return best.size() > EDITED_AT ? (O) edited : options;
        }
    }
}
