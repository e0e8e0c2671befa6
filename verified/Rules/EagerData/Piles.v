(** [eager-data]: by condition (9), work piles up slowly in the kept arguments. *)
From Surely Require Import Prelude Semantics.Lasting Semantics.Eager Semantics.Duration.
From Surely Require Import Rules.CoinRemoval Rewriting.Slots.
From Surely Require Import Rules.EagerData.Check Rules.EagerData.Program Rules.EagerData.Values.
From Surely Require Import Rules.EagerData.Redexes Rules.EagerData.Sparing Rules.EagerData.Work.
From Surely Require Import Rules.EagerData.Effort Rules.EagerData.Charge Rules.EagerData.Stuck.

Section Piles.
Variables (st : state) (control : nat -> bool).
Notation value := (value st control).
Notation prepared := (prepared st control).
Notation datum := (datum st control).
Notation settles := (settles st control).
Notation new_steps := (new_steps st control).
Notation effort := (effort st control).

(** Good calls make good calls. Each kept argument of these gets the work of one variable and at
    most [added] data steps, and [limit] bounds those steps times the effort of the call. *)
Definition steady (good : term -> Prop) (added limit : Q) : Prop := forall r s p b v,
  In r (rules st) -> good (subst s (lhs r)) -> In (p, b) (branches r) ->
  In v (control_calls st control b) ->
  good (prepared (subst s v)) /\ (forall n, added * effort n (prepared (subst s v)) <= limit) /\
  forall e, kept_by st v e -> (length (variables e) <= 1)%nat /\ new_steps s e <= added.

Lemma constructors_no_steps s e : has_call st e = false -> new_steps s e == 0.
Proof using.
  rewrite <- bears_call. induction e as [x | f es IH] using term_induction; [easy |].
  intros [Hf Hparts]%data_node. cbn [Work.new_steps subst].
  rewrite own_steps_constructor, sum_zero; [easy | | assumption]. intros e He. now apply IH, Hparts.
Qed.

Lemma thin_steady : all_kept st control (is_thin st) -> steady (fun _ => True) 0 0.
Proof using.
  intros Hthin r s p b v Hr _ Hb Hv. split; [easy |]. split; [intros; lra |].
  intros e [Hplain%negb_true_iff Hone%Nat.leb_le]%(Hthin r p b v e Hr Hb Hv)%andb_true_iff.
  now rewrite constructors_no_steps.
Qed.

Hypothesis H : setting st control.
Let Hst := program_wf _ _ H.
Let Hwf := wf_rules _ Hst.

(** A variable of a branch comes from a kept position. *)
Lemma position_kept r f ps p b x : In r (rules st) -> lhs r = Fun f ps -> In (p, b) (branches r) ->
  In x (variables b) -> is_kept st f (position x ps) = true.
Proof using H.
  intros Hr E Hb Hx. pose proof (branch_variables st Hwf r p b Hr Hb x Hx) as Hleft.
  rewrite E in Hleft. apply position_found in Hleft as (a & Ha & Hin%mem_in).
  apply existsb_exists. exists r. split; [assumption |]. unfold passes_on, has_root.
  rewrite E. cbn [is_control arguments]. rewrite Nat.eqb_refl, Ha.
  apply existsb_exists. exists (p, b). split; [assumption |]. apply existsb_exists. eauto.
Qed.

(** * Selections *)

Hypothesis Hbasic : forall r, In r (rules st) -> is_basic st (lhs r) = true.

Lemma selector_evaluation k f a : is_callable st f = true -> is_selector st f = true ->
  datum (Fun f [a]) -> is_normal st a = true -> low st k a ->
  let e := evaluation st control (Fun f [a]) in (fst e <= 1)%nat /\ low st k (snd e).
Proof using H Hbasic.
  intros Hf Hselector [Hrun Hnormal]%(evaluation_complete st control H) Ha Hlow.
  destruct (evaluation _ _ _) as [n v]. cbn [fst snd] in *.
  inversion Hrun as [| m ? u ? Hstep Hrest]; subst.
  { split; [lia |]. apply low_stuck. split; [assumption | now apply orb_true_iff; left]. }
  apply (computes_at_root st control H) in Hstep as (r & s & b & Hr & Hb & E & ->);
    [| unfold is_anf; simpl; now rewrite Ha].
  pose proof (fun p => pattern_constructors st Hbasic r p Hr) as Hpattern.
  apply (proj1 (forallb_forall _ _) Hselector) in Hr as Hselects.
  destruct (lhs_shape st control H r Hr) as (g & ps & El). rewrite El in *.
  destruct ps as [|p [|]]; try easy. injection E as <- ->.
  unfold has_root in Hselects. cbn [is_control] in Hselects. rewrite Nat.eqb_refl in Hselects.
  apply (proj1 (forallb_forall _ _) Hselects), existsb_exists in Hb as (u & Hu & <-%term_eqb_eq).
  apply in_app_or in Hu as [Hu | []].
  inversion Hrest as [| ? ? ? ? Hmore%(computes_not_normal st control H)]; subst.
  - split; [lia |]. exact (low_part st s b p (Hpattern p (in_eq _ _)) Hu k Hlow).
  - now rewrite (normal_subterm st _ _ Ha (subterms_subst s _ _ Hu)) in Hmore.
Qed.

Lemma selection_low k s e : is_selection st e = true -> datum e -> settles s e ->
  (size e <= k)%nat -> (forall x, In x (variables e) -> low st k (s x)) ->
  (length (variables e) <= 1)%nat /\ new_steps s e <= Q_of_nat (size e) /\
  low st k (value (subst s e)).
Proof using H Hbasic.
  induction e as [x | f es IH] using term_induction; intros Hselection He Hs Hsize Hlow.
  { destruct (Hs x (in_eq _ _)) as [Hx Hnormal]. cbn [subst].
    destruct (value_of_normal st control H _ Hx Hnormal) as [-> _].
    now repeat split; [..| apply Hlow; left]. }
  cbn [is_selection] in Hselection. destruct (is_callable st f) eqn:Hf.
  2: { apply andb_true_iff in Hselection as [Hplain%negb_true_iff Hground].
       rewrite constructors_no_steps, (proj2 (subst_agree s Var _)), subst_var;
         [| now destruct (variables _) | assumption].
       destruct (value_of_normal st control H _ He) as [-> _]; [now apply normal_without_calls |].
       split; [destruct (variables _); [auto | easy] |].
       split; [apply Q_of_nat_nonneg | exact (low_mono _ _ _ (low_size st Hst _) _ Hsize)]. }
  destruct es as [|a [|]]; try easy. apply andb_true_iff in Hselection as [Hselector Ha].
  pose proof (argument_subterm f [a] a (in_eq _ _)) as Hpart.
  assert (Esize : size (Fun f [a]) = S (size a)) by (rewrite size_fun; simpl; lia).
  destruct (IH a) as (Hone & Hsteps & Hvalue);
    eauto using in_eq, datum_part, settles_part, variable_of_argument; [lia |].
  pose proof (data_root _ _ (proj2 He) : control f = false) as Hroot.
  destruct (datum_settled st control s _ He Hs) as [Hterm _].
  destruct (selector_evaluation k f (value (subst s a))) as [Hstep Hresult]; try assumption.
  { exact (prepared_datum st control H f [subst s a] Hterm Hroot). }
  { apply (value_is_normal st control H). exact (wf_part _ _ _ (subterms_subst s _ _ Hpart) Hterm). }
  cbn [variables flat_map Work.new_steps sum subst map Values.value]. unfold own_steps.
  rewrite app_nil_r, Hroot, Esize, Q_of_nat_S. repeat split; try assumption.
  apply Q_of_nat_le in Hstep. change (Q_of_nat 1) with 1 in Hstep. cbn [Values.prepared map].
  destruct (_ && _); lra.
Qed.

(** The kept arguments are low. *)
Definition piled (k : nat) (u : term) : Prop :=
  settled st control u /\ forall a, kept_by st u a -> low st k a.

Lemma piled_redex k r s p b x : In r (rules st) -> piled k (subst s (lhs r)) ->
  In (p, b) (branches r) -> In x (variables b) -> low st k (s x).
Proof using H Hbasic.
  intros Hr [_ Hlow] Hb Hx. destruct (lhs_shape st control H r Hr) as (f & ps & E).
  pose proof (position_kept r f ps p b x Hr E Hb Hx) as Hkept.
  apply (branch_variables st Hwf r p b Hr Hb) in Hx.
  pose proof (fun a => pattern_constructors st Hbasic r a Hr) as Hpattern. rewrite E in *.
  apply position_found in Hx as (a & Ha & Hx%in_variables).
  apply (low_part st s (Var x) a); eauto using nth_error_In.
  apply Hlow. exists f, (map (subst s) ps), (position x ps). auto using map_nth_error.
Qed.

Lemma selections_steady k limit : all_kept st control (is_selection st) ->
  (forall r p b, In r (rules st) -> In (p, b) (branches r) -> (size b <= k)%nat) ->
  (forall t n, low st (k + k) t -> wf_term st t -> duration (innermost st) n t <= limit) ->
  steady (piled k) (Q_of_nat k) (Q_of_nat k * limit).
Proof using H Hbasic.
  intros Hselections Hsizes Hlimit r s p b v Hr Hpiled Hb Hv.
  pose proof (settled_redex st control H r s p b Hr Hb (proj1 Hpiled)) as Hs.
  pose proof (branch_layered st control H r p b Hr Hb) as Hlayered.
  pose proof (fun x => piled_redex k r s p b x Hr Hpiled Hb) as Hlow.
  pose proof (wf_settled st control s b (proj1 Hlayered) Hs) as Hterm.
  specialize (Hsizes r p b Hr Hb).
  destruct (in_control_calls _ _ _ _ Hv) as (Hpart & f & es & -> & Hf & _).
  assert (Hkept : forall e, kept_by st (Fun f es) e -> (length (variables e) <= 1)%nat /\
                    new_steps s e <= Q_of_nat k /\ low st k (value (subst s e))).
  { intros e He. pose proof (Hselections r p b _ e Hr Hb Hv He) as Hselection.
    destruct He as (g & us & j & [= <- <-] & He%nth_error_In & _).
    pose proof (subterms_trans _ _ _ (argument_subterm f es e He) Hpart) as Hin.
    pose proof (Nat.le_trans _ _ _ (size_subterm _ _ Hin) Hsizes) as Hsize.
    destruct (selection_low k s e) as (Hone & Hsteps & Hvalue); eauto using settles_part.
    - apply (layered_call st control f es); eauto using layered_part.
    - intros x Hx. exact (Hlow x (variables_subterm _ _ Hin x Hx)).
    - eauto using Qle_trans, Q_of_nat_le. }
  split; [split | split; [| now intros e He%Hkept]].
  - apply (settled_prepared st control H). exact (wf_part _ _ _ (subterms_subst s _ _ Hpart) Hterm).
  - intros a (g & us & j & [= <- <-] & Ha & Hj). rewrite map_map, nth_error_map in Ha.
    destruct (nth_error es j) as [e |] eqn:He; [injection Ha as <- | easy].
    apply Hkept. now exists f, es, j.
  - intros n. destruct (takes_call st control H n s b _ Hlayered Hs Hv) as [m Hm].
    rewrite !(Qmult_comm (Q_of_nat k)). apply Qmult_le_compat_r; [| apply Q_of_nat_nonneg].
    apply (Qle_trans _ _ _ Hm), Hlimit; [| assumption].
    apply (low_mono _ _ _ (low_instance st k s b Hlow)). lia.
Qed.
End Piles.
