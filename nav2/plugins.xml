<library path="brne_controller">
  <class type="brne_nav::BrneController" base_class_type="nav2_core::Controller">
    <description>Follows a path through people by negotiating with them (BRNE).</description>
  </class>
</library>
