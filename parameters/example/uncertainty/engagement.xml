<?xml version="1.0"?>
<opsa-mef>
  <label>A notional air-to-air engagement</label>
  <define-fault-tree name="Engagement">
    <define-gate name="Mission-fails">
      <label>Target not destroyed</label>
      <or>
        <gate name="No-aircraft" />
        <gate name="No-track" />
        <gate name="No-launch" />
        <gate name="No-intercept" />
      </or>
    </define-gate>
    <define-gate name="No-aircraft">
      <label>Aircraft cannot reach launch point</label>
      <or>
        <basic-event name="Engine-core" />
        <gate name="No-fuel" />
        <gate name="No-power" />
        <gate name="No-control" />
      </or>
    </define-gate>
    <define-gate name="No-fuel">
      <label>Fuel feed lost</label>
      <and>
        <basic-event name="Boost-pump-left" />
        <basic-event name="Boost-pump-right" />
      </and>
    </define-gate>
    <define-gate name="No-power">
      <label>Electrical power lost</label>
      <and>
        <basic-event name="Generator-left" />
        <basic-event name="Generator-right" />
        <basic-event name="Emergency-generator" />
      </and>
    </define-gate>
    <define-gate name="No-control">
      <label>Flight control degraded</label>
      <atleast min="2">
        <basic-event name="Flight-computer-A" />
        <basic-event name="Flight-computer-B" />
        <basic-event name="Flight-computer-C" />
      </atleast>
    </define-gate>
    <define-gate name="No-track">
      <label>No firing solution</label>
      <or>
        <gate name="No-sensor" />
        <gate name="No-computing" />
        <gate name="No-navigation" />
        <basic-event name="Avionics-cooling" />
      </or>
    </define-gate>
    <define-gate name="No-sensor">
      <label>No sensor holds target</label>
      <and>
        <gate name="No-radar" />
        <gate name="No-infrared" />
      </and>
    </define-gate>
    <define-gate name="No-radar">
      <label>Radar lost</label>
      <or>
        <basic-event name="Radar-transmitter" />
        <basic-event name="Radar-processor" />
        <basic-event name="Radar-array" />
        <basic-event name="Radar-design-faults" />
        <basic-event name="Liquid-cooling" />
      </or>
    </define-gate>
    <define-gate name="No-infrared">
      <label>Infrared track lost</label>
      <or>
        <basic-event name="Infrared-sensor" />
        <basic-event name="Cryocooler" />
        <basic-event name="Cloud-cover" />
        <house-event name="Jamming" />
      </or>
    </define-gate>
    <define-gate name="No-computing">
      <label>Mission computing lost</label>
      <and>
        <basic-event name="Mission-computer-A" />
        <basic-event name="Mission-computer-B" />
      </and>
    </define-gate>
    <define-gate name="No-navigation">
      <label>Navigation lost</label>
      <and>
        <basic-event name="Inertial-unit" />
        <basic-event name="Satellite-receiver" />
      </and>
    </define-gate>
    <define-gate name="No-launch">
      <label>Missile does not leave</label>
      <or>
        <basic-event name="Stores-computer" />
        <gate name="Bay-shut" />
        <gate name="No-release" />
        <basic-event name="Dead-from-storage" />
        <gate name="No-ignition" />
      </or>
    </define-gate>
    <define-gate name="Bay-shut">
      <label>Weapon bay stays shut</label>
      <or>
        <basic-event name="Bay-door-drive" />
        <gate name="No-hydraulics" />
      </or>
    </define-gate>
    <define-gate name="No-hydraulics">
      <label>Hydraulics lost</label>
      <and>
        <basic-event name="Hydraulic-pump-A" />
        <basic-event name="Hydraulic-pump-B" />
      </and>
    </define-gate>
    <define-gate name="No-release">
      <label>Ejector does not fire</label>
      <or>
        <basic-event name="Ejector-rack" />
        <basic-event name="Umbilical" />
        <gate name="No-cartridge" />
      </or>
    </define-gate>
    <define-gate name="No-cartridge">
      <label>Both cartridges fail</label>
      <and>
        <basic-event name="Cartridge-fore" />
        <basic-event name="Cartridge-aft" />
      </and>
    </define-gate>
    <define-gate name="No-ignition">
      <label>Missile does not start</label>
      <or>
        <basic-event name="Thermal-battery" />
        <basic-event name="Motor-igniter" />
        <basic-event name="Rocket-motor" />
      </or>
    </define-gate>
    <define-gate name="No-intercept">
      <label>Missile misses or does not burst</label>
      <or>
        <gate name="No-guidance" />
        <gate name="No-steering" />
        <gate name="No-burst" />
      </or>
    </define-gate>
    <define-gate name="No-guidance">
      <label>Guidance lost</label>
      <or>
        <basic-event name="Seeker" />
        <basic-event name="Guidance-processor" />
        <basic-event name="Missile-gyro" />
        <gate name="No-update" />
      </or>
    </define-gate>
    <define-gate name="No-update">
      <label>No mid-course update</label>
      <and>
        <house-event name="Long-range-shot" />
        <gate name="No-uplink" />
      </and>
    </define-gate>
    <define-gate name="No-uplink">
      <label>Uplink lost</label>
      <or>
        <basic-event name="Datalink-receiver" />
        <basic-event name="Radar-transmitter" />
      </or>
    </define-gate>
    <define-gate name="No-steering">
      <label>Steering lost</label>
      <atleast min="2">
        <basic-event name="Fin-actuator-1" />
        <basic-event name="Fin-actuator-2" />
        <basic-event name="Fin-actuator-3" />
        <basic-event name="Fin-actuator-4" />
      </atleast>
    </define-gate>
    <define-gate name="No-burst">
      <label>Warhead does not burst</label>
      <or>
        <basic-event name="Safe-arm-device" />
        <gate name="No-fuze" />
        <basic-event name="Warhead" />
      </or>
    </define-gate>
    <define-gate name="No-fuze">
      <label>Neither fuze fires</label>
      <and>
        <basic-event name="Proximity-fuze" />
        <gate name="No-impact-burst" />
      </and>
    </define-gate>
    <define-gate name="No-impact-burst">
      <label>No burst on impact</label>
      <or>
        <basic-event name="No-direct-hit" />
        <basic-event name="Contact-fuze" />
      </or>
    </define-gate>
    <define-CCF-group name="Boost-pumps" model="beta-factor">
      <members>
        <basic-event name="Boost-pump-left" />
        <basic-event name="Boost-pump-right" />
      </members>
      <distribution>
        <exponential>
          <float value="0.00014" />
          <system-mission-time />
        </exponential>
      </distribution>
      <factors>
        <factor level="2">
          <float value="0.05" />
        </factor>
      </factors>
    </define-CCF-group>
    <define-CCF-group name="Flight-computers" model="MGL">
      <members>
        <basic-event name="Flight-computer-A" />
        <basic-event name="Flight-computer-B" />
        <basic-event name="Flight-computer-C" />
      </members>
      <distribution>
        <exponential>
          <float value="0.00031" />
          <system-mission-time />
        </exponential>
      </distribution>
      <factors>
        <factor level="2">
          <float value="0.04" />
        </factor>
        <factor level="3">
          <float value="0.3" />
        </factor>
      </factors>
    </define-CCF-group>
  </define-fault-tree>
  <model-data>
    <define-house-event name="Long-range-shot">
      <constant value="true" />
    </define-house-event>
    <define-house-event name="Jamming">
      <constant value="false" />
    </define-house-event>
    <define-basic-event name="Cloud-cover">
      <beta-deviate>
        <float value="6" />
        <float value="14" />
      </beta-deviate>
    </define-basic-event>
    <define-basic-event name="No-direct-hit">
      <beta-deviate>
        <float value="12" />
        <float value="8" />
      </beta-deviate>
    </define-basic-event>
  </model-data>
</opsa-mef>
