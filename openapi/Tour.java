// Uses the client that openapi-generator writes for Java. See docs/clients.md.
import java.io.File;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.openapitools.client.ApiClient;
import org.openapitools.client.api.*;
import org.openapitools.client.model.*;

public class Tour {
  public static void main(String[] arguments) throws Exception {
    ApiClient client = new ApiClient();
    client.updateBaseUri(System.getenv().getOrDefault("SERVICE_URL", client.getBaseUri()));

    Cell one = new Cell(1.0);
    IndicesInput judgments =
        new IndicesInput()
            .labels(List.of("tea", "milk"))
            .matrix(List.of(List.of(one, new Cell(3.0)), Arrays.asList(null, one)));
    show("matrix", new AnalysisApi(client).analyze(judgments).getRanking());

    NodeInput cost =
        new NodeInput().name("cost").weights(Map.of("bus", 2.0, "taxi", 18.0)).lessIsBetter(true);
    NodeInput speed =
        new NodeInput()
            .name("speed")
            .addComparisonsItem(new Comparison().a("bus").b("taxi").value(new Cell("1/3")));
    NodeInput trip =
        new NodeInput()
            .name("trip")
            .weights(Map.of("cost", 3.0, "speed", 2.0))
            .children(List.of(cost, speed));
    HierarchyInput decision = new HierarchyInput().alternatives(List.of("bus", "taxi")).root(trip);
    show("hierarchy", new DecisionsApi(client).analyzeHierarchy(decision).getRanking());

    var upload = FilesApi.APIAnalyzeFileRequest.newBuilder()._file(new File(arguments[0])).build();
    show("file", new FilesApi(client).analyzeFile(upload).getRanking());

    JobsApi jobs = new JobsApi(client);
    var study =
        new RobustnessParameters().kind(RobustnessParameters.KindEnum.ROBUSTNESS).matrices(10);
    var submission =
        JobsApi.APISubmitJobRequest.newBuilder().jobParameters(new JobParameters(study)).build();
    RobustnessJob job = jobs.submitJob(submission).getRobustnessJob();
    var poll = JobsApi.APIGetJobRequest.newBuilder().jobId(job.getId()).seconds(10.0).build();
    while (job.getFinishedAt() == null) {
      job = jobs.getJob(poll).getRobustnessJob();
    }
    System.out.println("evaluated: " + job.getResult().getEvaluated());
  }

  static void show(String what, List<Ranked> ranking) {
    Ranked best = ranking.get(0);
    System.out.printf(Locale.ROOT, "%s: %s %.2f%n", what, best.getLabel(), best.getWeight());
  }
}
