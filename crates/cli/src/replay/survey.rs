//! What has to be known of the whole bag before any of it is played.

use anyhow::Result;
use brne_bag::Recording;
use brne_wire::{Message, MessageType};

use super::clock::{Clock, seconds};
use super::topics::Selection;

/// The most messages of static transforms that are read in advance. A usual bag has a handful.
const MAX_STATIC_MESSAGES: usize = 1000;

#[derive(Default)]
pub struct Survey {
    pub clock: Clock,
    /// The odometry's own frame, if any of it can be read.
    pub odometry_frame: Option<String>,
    /// A recorder may hear of static transforms long after the robot did, so they hold from the
    /// start. They are reversed, so that a link which was later changed starts with its first value.
    pub static_transforms: Vec<Message>,
    pub warnings: Vec<String>,
}

impl Survey {
    pub fn of(recording: &mut Recording, selection: &Selection) -> Result<Self> {
        let mut survey = Self::default();
        survey.read_odometry(recording, selection)?;
        survey.read_static_transforms(recording, selection)?;
        Ok(survey)
    }

    fn read_odometry(&mut self, recording: &mut Recording, selection: &Selection) -> Result<()> {
        recording.for_each(&selection.indices(|it| it == MessageType::Odometry), |message| {
            if let Ok(Message::Odometry(odometry)) = MessageType::Odometry.decode(message.bytes) {
                self.odometry_frame.get_or_insert_with(|| odometry.parent().to_owned());
                if let Some(stamp) = odometry.stamp() {
                    self.clock.observe(seconds(message.log_time), stamp);
                }
            }
            anyhow::Ok(())
        })?;
        self.warnings.extend(self.clock.settle());
        Ok(())
    }

    fn read_static_transforms(
        &mut self,
        recording: &mut Recording,
        selection: &Selection,
    ) -> Result<()> {
        recording.for_each(&selection.indices(|it| it == MessageType::StaticTf), |message| {
            if self.static_transforms.len() < MAX_STATIC_MESSAGES {
                self.static_transforms.extend(MessageType::StaticTf.decode(message.bytes));
            }
            anyhow::Ok(())
        })?;
        self.static_transforms.reverse();
        Ok(())
    }
}
