package dev.graft.evolve.problems;

import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.Range;
import dev.graft.api.Strategy;
import dev.graft.evolve.api.Genome;
import dev.graft.evolve.api.Mutation;
import dev.graft.evolve.api.Problem;
import dev.graft.evolve.api.Result;
import dev.graft.evolve.api.Task;
import dev.graft.evolve.operators.Flip;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.osgi.service.component.annotations.Component;

@Component
@Name("knapsack")
@Help("Maximises the value of the items that fit within a weight.")
public final class Knapsack implements Strategy<Problem, Knapsack.Parameters> {
    public record Parameters(
            @Help("A table of items, with the columns weight, value and, if you like, name.")
            Path file,

            @Range(min = 0) @Help("The greatest total weight. By default, from the file's line \"capacity N\".")
            Optional<Double> capacity) {}

    @Override
    public Problem create(Parameters parameters) {
        return random -> {
            KnapsackFile file = new KnapsackFile(parameters.file());
            List<Item> densestFirst = file.items().stream()
                    .sorted(Comparator.comparingDouble(item -> item.weight() / item.value()))
                    .toList();
            return new Packing(densestFirst, parameters.capacity().orElseGet(file::capacity), file.notes());
        };
    }

    record Item(int line, String name, double weight, double value) {}

    /** A gene asks for its item, which is left out if it no longer fits. So every individual is a valid load. */
    private record Packing(List<Item> items, double capacity, List<String> notes) implements Task {
        /** Lets 0.1 and 0.2 fit within 0.3, although their sum in binary is a little more. */
        private static final double ROUNDING = 1 + 1e-14;

        @Override
        public Genome genome() {
            return Genome.bits(items.size());
        }

        @Override
        public double fitness(double[] genes) {
            return pack(genes).stream().mapToDouble(Item::value).sum();
        }

        @Override
        public List<Mutation> mutations() {
            return List.of(Flip.aboutOneBit());
        }

        @Override
        public List<String> solution(double[] genes) {
            return pack(genes).stream()
                    .sorted(Comparator.comparingInt(Item::line))
                    .map(Item::name)
                    .toList();
        }

        @Override
        public Result finish(Result result, double[] genes, PrintWriter out) {
            notes.forEach(out::println);
            return result;
        }

        private List<Item> pack(double[] genes) {
            List<Item> packed = new ArrayList<>();
            double weight = 0;
            for (int i = 0; i < genes.length; i++) {
                Item item = items.get(i);
                if (genes[i] != 0 && weight + item.weight() <= capacity * ROUNDING) {
                    weight += item.weight();
                    packed.add(item);
                }
            }
            return packed;
        }
    }
}
