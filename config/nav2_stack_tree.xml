<!--
  Plans once a second, as Nav2's stock tree does, but recovers only by forgetting and waiting. What
  shuts the way is most often a person. The stock tree would spin and back up beside them, and use
  up its tries before they had gone.
-->
<root BTCPP_format="4" main_tree_to_execute="NavigateAmongPeople">
  <BehaviorTree ID="NavigateAmongPeople">
    <RecoveryNode number_of_retries="60">
      <PipelineSequence>
        <RateController hz="1.0">
          <ComputePathToPose goal="{goal}" path="{path}" planner_id="GridBased" error_code_id="{compute_path_error_code}"/>
        </RateController>
        <RecoveryNode number_of_retries="6">
          <FollowPath path="{path}" controller_id="FollowPath" error_code_id="{follow_path_error_code}"/>
          <Sequence>
            <WouldAControllerRecoveryHelp error_code="{follow_path_error_code}"/>
            <ClearEntireCostmap service_name="local_costmap/clear_entirely_local_costmap"/>
            <Wait wait_duration="1.0"/>
          </Sequence>
        </RecoveryNode>
      </PipelineSequence>
      <!-- The wait comes last, so that the next plan sees whatever is still there. -->
      <Sequence>
        <WouldAPlannerRecoveryHelp error_code="{compute_path_error_code}"/>
        <ClearEntireCostmap service_name="global_costmap/clear_entirely_global_costmap"/>
        <Wait wait_duration="1.0"/>
      </Sequence>
    </RecoveryNode>
  </BehaviorTree>
</root>
