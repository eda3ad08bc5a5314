package dev.graft.evolve;

import dev.graft.api.Call;
import dev.graft.api.Command;
import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.evolve.api.Result;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Duration;
import org.osgi.service.component.annotations.Component;

@Component
@Name("evolve")
@Help("Optimises a problem with a genetic algorithm.")
public final class Evolve implements Command<Options> {
    @Override
    public void run(Options options, Call call) throws InterruptedException {
        try (Evaluator evaluator = new Evaluator()) {
            Search search = new Search(options, evaluator);
            report(search, call);
            while (!search.isOver() && !call.cancelled()) {
                pause(search.options().pause());
                if (search.options().follow()) {
                    follow(search, call);
                }
                if (!search.isOver()) {
                    search.step();
                    report(search, call);
                }
            }
            if (!call.cancelled()) {
                finish(search, call);
            }
        }
    }

    private static void pause(Duration pause) throws InterruptedException {
        if (!pause.isZero()) {
            Thread.sleep(pause.toMillis());
        }
    }

    private static void follow(Search search, Call call) throws InterruptedException {
        Options latest = call.latest(search.options());
        if (!latest.equals(search.options())) {
            String fate = search.adopt(latest) ? "the population is kept" : "its genome needs a new population";
            call.out().println("generation " + search.generation() + ": took up a change; " + fate);
        }
    }

    private static void report(Search search, Call call) {
        int generation = search.generation();
        double best = search.population().best();
        double mean = search.population().mean();
        call.report("best", generation, best);
        call.report("mean", generation, mean);
        call.progress(generation, search.options().generations());
        int every = search.options().printEvery();
        if (every > 0 && generation % every == 0) {
            call.out().println("generation " + generation + ": best " + brief(best) + ", mean " + brief(mean));
        }
    }

    private static void finish(Search search, Call call) {
        Result result = search.result();
        call.out()
                .println("best " + brief(result.best()) + " after " + result.generations() + " generations and "
                        + result.evaluations() + " evaluations, with seed " + result.seed());
        call.out().println("solution " + result.solution());
        call.result(search.task().finish(result, search.population().champion().genes(), call.out()));
    }

    private static String brief(double number) {
        return number == Math.rint(number)
                ? BigDecimal.valueOf(number).toBigInteger().toString()
                : new BigDecimal(number, new MathContext(7))
                        .stripTrailingZeros()
                        .toPlainString();
    }
}
