(** The theorem: what the checker accepts is true. Spec.v defines [wf_system] and [holds]. *)
From Surely Require Import Prelude Problem Rules.Checks Rules.Theorems Semantics.Claims.
From Surely Require Import Replay ReplaySound Verify.

Lemma check_lower_sound st c proved : is_initial st -> check_lower st c = Ok proved -> holds st proved.
Proof.
  unfold check_lower. intros Hinitial H. destruct (claimed_lower c); [| now injection H as <-].
  passed H as shown Hshown. passed H as u Himplies. injection H as <-.
  pose proof (check_implies_sound st _ _ _ Himplies (wf_rules st (proj1 Hinitial))) as Hclaim.
  destruct (given_disproof c), (given_lower_bound c); try discriminate; apply Hclaim.
  - eapply disproof_sound; eassumption.
  - intros ->. now destruct (disproof_shows _ _ _ Hshown).
  - eapply lower_bound_sound; eassumption.
  - intros ->. exact (lower_bound_strongly_sound _ _ _ Hinitial Hshown).
Qed.

Lemma check_upper_sound st c proved : is_initial st -> check_upper st c = Ok proved -> holds st proved.
Proof.
  unfold check_upper. intros Hinitial H.
  destruct (claimed_upper c) as [claimed |]; [| now injection H as <-].
  cbv zeta in H. passed H as b Hreplay. required H as Hwithin. injection H as <-.
  eapply replay_sound in Hreplay; [| now destruct claimed | apply Hinitial | exact Hwithin].
  destruct claimed as [C | |].
  - now apply cost_goal_holds.
  - now apply (cost_goal_holds st FiniteBound).
  - now apply ast_goal_holds.
Qed.

Lemma check_number_sound st given argument proved :
  is_initial st -> check_number st given argument = Ok proved -> holds st proved.
Proof.
  unfold check_number. intros Hinitial H. destruct argument as [flat |].
  - passed H as t Hfits%read_term_fits. passed H as found Hfound. passed H as q ->%need_ok.
    injection H as <-. simpl. eapply cost_bound_sound; eassumption.
  - passed H as found _. now injection H as <-.
Qed.

Theorem verify_sound (c : certificate) (argument : option flat_term) (st : state) (proved : claim) :
  verify c argument = Ok (st, proved) -> wf_system (sys st) /\ holds (sys st) proved.
Proof.
  unfold verify. intros H. passed H as u _. passed H as given Hinitial%read_problem_initial.
  passed H as found Hfound. injection H as -> ->. split; [apply Hinitial |].
  destruct (given_cost_bound c); [eauto using check_number_sound |].
  required Hfound as _. passed Hfound as low Hlow. passed Hfound as high Hhigh.
  injection Hfound as <-. split; eauto using check_lower_sound, check_upper_sound.
Qed.
