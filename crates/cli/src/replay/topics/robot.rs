//! The topics that come from the robot itself: its odometry, sensors, transforms and commands.

use anyhow::{Result, bail, ensure};
use brne_bag::Topic;
use brne_wire::MessageType;

use super::role::{
    ANY_TF, AUTHORS_ODOMETRY, CLOUDS, COMMANDS, MOVING_TF, ODOMETRY, PEOPLE, Role, SCANS,
    STATIC_TF, describe_topics, is_named, message_type_of,
};
use super::{NONE, Selection};

#[derive(clap::Args)]
pub struct RobotTopics {
    /// Odometry
    #[arg(long, value_name = "TOPIC")]
    odom_topic: Option<String>,
    /// People, in any type that the node reads; repeatable
    #[arg(long, value_name = "TOPIC")]
    people_topic: Vec<String>,
    /// Laser scans; repeatable [default: all that are of sensors on the robot]
    #[arg(long, value_name = "TOPIC")]
    scan_topic: Vec<String>,
    /// Point clouds; repeatable [default: all that are of sensors on the robot]
    #[arg(long, value_name = "TOPIC")]
    cloud_topic: Vec<String>,
    /// Transforms, static if the name says so; repeatable
    #[arg(long, value_name = "TOPIC")]
    tf_topic: Vec<String>,
    /// The recorded commands
    #[arg(long, value_name = "TOPIC")]
    pub(super) cmd_vel_topic: Option<String>,
}

impl RobotTopics {
    /// Whether a topic could be chosen, as far as can be told before the bag has been counted.
    pub fn may_use(&self, topic: &Topic) -> bool {
        let is_in = |names: &[String]| names.iter().any(|name| is_named(topic, name));
        match message_type_of(topic) {
            Some(MessageType::Scan) => self.scan_topic.is_empty() || is_in(&self.scan_topic),
            Some(MessageType::Cloud) => self.cloud_topic.is_empty() || is_in(&self.cloud_topic),
            Some(MessageType::Poses) => (PEOPLE.rank)(topic).is_some() || is_in(&self.people_topic),
            Some(MessageType::Goal | MessageType::Path | MessageType::Map | MessageType::Clock)
            | None => false,
            Some(_) => true,
        }
    }

    /// Whatever the bag has, which must be odometry or a sensor at least.
    pub fn select_for_calibration(&self, topics: &[Topic]) -> Result<Selection> {
        let mut selection = Selection::default();
        let sensors = self.fill_sensors(&mut selection, topics)?;
        let odometry = odometry_role(&selection);
        if sensors + selection.fill(topics, &odometry, self.odom_topic.as_slice())? == 0 {
            bail!(odometry.lacking(topics, "it has no people, scans or clouds to measure either"));
        }
        self.fill_transforms(&mut selection, topics)?;
        let given = self.cmd_vel_topic.clone().or_else(|| own_commands(&selection, topics));
        selection.fill(topics, &COMMANDS, given.as_slice())?;
        Ok(selection)
    }

    pub(super) fn select_for_replay(
        &self,
        selection: &mut Selection,
        topics: &[Topic],
    ) -> Result<()> {
        ensure!(
            self.odom_topic.as_deref() != Some(NONE),
            "replay needs odometry, so its topic cannot be `{NONE}`"
        );
        let sensors = self.fill_sensors(selection, topics)?;
        let mut sensor_flags =
            self.people_topic.iter().chain(&self.scan_topic).chain(&self.cloud_topic);
        ensure!(
            sensors > 0 || sensor_flags.all(|name| name != NONE),
            "replay needs people, scans or clouds, so the last of them cannot be `{NONE}`.\n{}",
            describe_topics(topics)
        );
        let no_ranges = format!("{} and {}", SCANS.lack(), CLOUDS.lack());
        let odometry = odometry_role(selection);
        match (selection.fill(topics, &odometry, self.odom_topic.as_slice())?, sensors) {
            (0, 0) => bail!(odometry.lacking(topics, &format!("{}, {no_ranges}", PEOPLE.lack()))),
            (0, _) => bail!(odometry.lacking(topics, "replay needs it")),
            (_, 0) => {
                bail!(PEOPLE.lacking(topics, &format!("{no_ranges}; replay needs one of them")))
            }
            _ => {}
        }
        self.fill_transforms(selection, topics)
    }

    /// Returns how many topics it added.
    fn fill_sensors(&self, selection: &mut Selection, topics: &[Topic]) -> Result<usize> {
        Ok(selection.fill(topics, &PEOPLE, &self.people_topic)?
            + selection.fill_with_all(topics, &SCANS, &self.scan_topic)?
            + selection.fill_with_all(topics, &CLOUDS, &self.cloud_topic)?)
    }

    fn fill_transforms(&self, selection: &mut Selection, topics: &[Topic]) -> Result<()> {
        let transforms: &[Role] =
            if self.tf_topic.is_empty() { &[MOVING_TF, STATIC_TF] } else { &[ANY_TF] };
        for role in transforms {
            selection.fill(topics, role, &self.tf_topic)?;
        }
        Ok(())
    }
}

fn odometry_role(selection: &Selection) -> Role {
    if selection.has(MessageType::AuthorsPedestrians) { AUTHORS_ODOMETRY } else { ODOMETRY }
}

/// The `cmd_vel` in the nearest namespace that holds the odometry. Any other may be another robot's.
fn own_commands(selection: &Selection, topics: &[Topic]) -> Option<String> {
    let odometry = selection.sources.iter().find(|it| it.message_type == MessageType::Odometry)?;
    let names = COMMANDS.candidates(topics).into_iter().map(|source| source.name);
    let is_above = |space: &str| space.ends_with('/') && odometry.name.starts_with(space);
    names.filter(|name| name.strip_suffix("cmd_vel").is_some_and(is_above)).max_by_key(String::len)
}
