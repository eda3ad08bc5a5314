package dev.graft.evolve.neuro;

import dev.graft.evolve.api.Genome;
import dev.graft.evolve.api.Mutation;
import dev.graft.evolve.api.Result;
import dev.graft.evolve.api.Task;
import dev.graft.evolve.neuro.Examples.Example;
import java.io.PrintWriter;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.random.RandomGenerator;

/** One run's search for a network. Its fitness is a loss on the training rows; the others only measure the winner. */
final class Training implements Task {
    private final NeuralNetwork.Parameters parameters;
    private final Examples examples;
    private final Layout layout;
    private final double[][] scaled;
    private final int[] answers;

    /** The result of evolve, with the accuracy on held-out rows and what the reader skipped. */
    public record Trained(
            double best,
            double accuracy,
            long evaluations,
            int generations,
            long seed,
            Object solution,
            List<String> notes) {}

    Training(NeuralNetwork.Parameters parameters, Examples examples) {
        this.parameters = parameters;
        this.examples = examples;
        this.layout = new Layout(
                examples.inputs().size(),
                parameters.hidden().orElseThrow(),
                examples.classes().size());
        this.scaled = Input.scale(
                examples.inputs(),
                examples.training().stream().map(Example::values).toList());
        this.answers = examples.training().stream().mapToInt(Example::answer).toArray();
    }

    @Override
    public Genome genome() {
        return layout.genome();
    }

    @Override
    public double[] spawn(RandomGenerator random) {
        double[] genes = new double[genome().length()];
        Arrays.setAll(genes, i -> random.nextBoolean() ? random.nextDouble(-1, 1) : Double.NaN);
        return genes;
    }

    /** The squared hinge loss, which unlike a count of mistakes also rewards getting nearer to the right answer. */
    @Override
    public double fitness(double[] genes) {
        double[] weights = Layout.weights(genes);
        double loss = 0;
        double[][] response = layout.respond(weights, scaled);
        for (int row = 0; row < answers.length; row++) {
            int answer = answers[row];
            for (int i = 0; i < response.length; i++) {
                double shortfall = i == answer ? 0 : Math.max(0, 1 + response[i][row] - response[answer][row]);
                loss += shortfall * shortfall;
            }
        }
        return loss / answers.length
                + parameters.decay().orElseThrow()
                        * Arrays.stream(weights).map(weight -> weight * weight).sum();
    }

    @Override
    public boolean minimises() {
        return true;
    }

    @Override
    public List<Mutation> mutations() {
        return List.of(
                parameters.weights(),
                new AddConnection().create(new Rewiring(0.1)),
                new RemoveConnection().create(new Rewiring(0.1)));
    }

    /** The network in brief; its weights are for the saved file. */
    public record Shape(List<String> inputs, int hidden, List<String> classes, long connections) {
        @Override
        public String toString() {
            return connections + " connections from " + inputs + " through " + hidden + " hidden neurons to " + classes;
        }
    }

    @Override
    public Shape solution(double[] genes) {
        return new Shape(
                examples.inputs().stream().map(Input::name).toList(),
                layout.hidden(),
                examples.classes(),
                Arrays.stream(genes).filter(Double::isFinite).count());
    }

    @Override
    public Trained finish(Result result, double[] genes, PrintWriter out) {
        Network network = new Network(
                parameters.label(), examples.inputs(), examples.classes(), layout.hidden(), Layout.weights(genes));
        int rows = examples.heldOut().size();
        long right = examples.heldOut().stream()
                .filter(example -> network.classify(example.values())
                        .equals(examples.classes().get(example.answer())))
                .count();
        double accuracy = (double) right / rows;
        out.printf(
                Locale.ROOT,
                "accuracy %.3f: %s of %s held-out rows, after training on %s%n",
                accuracy,
                right,
                rows,
                answers.length);
        examples.notes().forEach(out::println);
        parameters.model().ifPresent(path -> {
            NetworkFile.write(network, path);
            out.println("saved the network as " + path);
        });
        return new Trained(
                result.best(),
                accuracy,
                result.evaluations(),
                result.generations(),
                result.seed(),
                result.solution(),
                examples.notes());
    }
}
